"""The words of headings in other languages, and abbreviations, in the English that `meanings.py` matches."""

import re
import unicodedata
from functools import lru_cache

_GLOSSARY = {
    "cost": "costo costos coste costes costi custo custos coût coûts kosten kostnad koszt maliyet maliyeti biaya "
    "стоимость затраты 成本 费用 費用 コスト 비용",
    "price": "precio preço prix preis preise prezzo prijs pris cena fiyat harga цена 价格 报价 电价 単価 価格 가격",
    "marginal": "marginale marginaux grenz krańcowy marjinal предельные 边际 限界",
    "marginal cost": "cmg cvu",
    "variable": "variável variabile variabel variabele variablen zmienny değişken переменные 可变 变动",
    "fixed": "fijo fixo fixe fisso 固定",
    "operating": "operación operativo operação betriebs 运行",
    "power": "potencia puissance potenza leistung vermogen effekt moc güç daya pot мощность 功率 出力 출력",
    "capacity": "capacidad capacidade capacité capacità kapazität kapazitaet capaciteit kapasitet kapacitet kapasite "
    "kapasitas 容量 용량",
    "quantity": "cantidad quantidade quantité quantità menge 电量",
    "energy": "energía énergie",
    "installed": "instalada installée installata installierte installiert zainstalowana kurulu nenn установленная "
    "装机 额定 定格 설비",
    "net": "neta nette netto",
    "gross": "bruta brutto",
    "max": "máximo máxima maximale massima massimo maks maksimum максимальная 最大 上限 최대",
    "min": "mínimo mínima minimale mindest минимальная 最小 下限 최소",
    "limit": "límite",
    "flow": "flujo fluxo 潮流",
    "name": "nombre nome naam navn namn nazwa nama bezeichnung название 名称 名 이름",
    "number": "número nummer num 编号 序号 番号",
    "plant": "central centrales centrale centrais planta plantas usina usinas impianto kraftwerk kraftwerke kraftwerks "
    "anlage kraftverk elektrownia santral pembangkit станция 电厂 発電所",
    "generator": "generador generadores gerador geradores générateur generatore erzeuger "
    "генератор 发电机 発電機 발전기",
    "generation": "generación geração erzeugung producción produktion 发电 発電",
    "unit": "unidad unidade unidades unité einheit 机组",
    "company": "empresa propietario betreiber unternehmen",
    "technology": "tecnología technologie teknologi filière технология",
    "type": "tipo typ 类型",
    "fuel": "combustible combustibles combustível combustibile brennstoff energieträger brandstof paliwo yakıt "
    "топливо 燃料 연료",
    "efficiency": "eficiencia rendimiento rendimento rendement efficacité efficienza wirkungsgrad effizienz "
    "virkningsgrad sprawność verim rend кпд 效率 効率",
    "emissions": "emisiones emisión emissões emissão emissionen emissioni 排放",
    "factor": "fator facteur faktor fattore 系数",
    "availability": "disponibilidad disponibilidade disponibilité verfügbarkeit",
    "startup": "arranque partida encendido démarrage avviamento anfahr 启动 起動",
    "shutdown": "parada apagado arrêt abfahr 停机 停止",
    "ramp": "rampa rampe 爬坡",
    "up": "subida",
    "down": "bajada descida dw dwn",
    "demand": "demanda demandas demande domanda nachfrage bedarf vraag zapotrzebowanie talep dem dmd "
    "спрос 需求 需要 수요",
    "load": "carga cargas carico last beban нагрузка 负荷 負荷 부하",
    "consumption": "consumo consommation verbrauch forbruk",
    "bus": "busbar barra barras bar 母线",
    "node": "nodo nodos nudo noeud nœud knoten узел 节点",
    "zone": "zona zonas",
    "location": "ubicación standort",
    "connection": "conexión conexão",
    "line": "línea líneas linha linhas ligne lignes leitung leitungen lin 线路 支路",
    "from": "desde origen origem origine inicio départ von fra 起始 首端",
    "to": "hasta hacia destino término fin fim arrivée nach til 终止 末端",
    "reactance": "reactancia reatância reaktanz 电抗",
    "resistance": "resistencia widerstand 电阻",
    "susceptance": "susceptancia",
    "impedance": "impedancia imp",
    "storage": "almacenamiento armazenamento stockage speicher bess 储能",
    "hour": "hora heure stunde uur godzina saat час 小时",
    "hours": "horas heures stunden",
    "period": "periodo période 时段",
    "time": "tiempo tempo temps zeit 时间 时刻 時刻 時間 시간",
    "date": "fecha datum 日期 日付",
    "block": "bloque",
    "duration": "duración durée dauer",
    "alpha": "alfa α",
    "beta": "β",
    "gamma": "gama γ",
}
_IN_COMPOUNDS = "max min start co2 marginal variable gen id demand load data hourly by node bus line"
_LONGEST_WORD = 40


def spaced(text: str) -> str:
    """`PV Max Output` of `PVMaxOutput`."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text)


def words_of(text: str) -> tuple[str, ...]:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", spaced(text).replace("#", " no ").casefold())
    return tuple(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


_ENGLISH = {word: tuple(english.split()) for english, others in _GLOSSARY.items() for word in words_of(others)}
_PARTS = {word: (word,) for word in _IN_COMPOUNDS.split()} | _ENGLISH


def english_words(text: str) -> tuple[str, ...]:
    """
    >>> english_words("Coût de démarrage"), english_words("Mindestleistung"), english_words("Barcelona")
    (('cost', 'de', 'startup'), ('min', 'power'), ('barcelona',))
    """
    return tuple(part for word in words_of(text) for part in _translated(word) or (word,))


@lru_cache(maxsize=4096)
def _translated(word: str) -> tuple[str, ...]:
    """Nothing, unless the whole word is made of known ones."""
    if word in _PARTS or len(word) > _LONGEST_WORD:
        return _PARTS.get(word, ())
    for cut in range(len(word) - 1, 0, -1):
        if word[:cut] in _PARTS and (rest := _translated(word[cut:])):
            return _PARTS[word[:cut]] + rest
    return ()
