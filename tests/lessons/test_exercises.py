import html
import json
import re
from xml.etree import ElementTree

from pytest import approx, fixture, mark, raises

import simlab
from simlab.case.fields import fields_of
from simlab.case.model import Settings
from simlab.cli import main
from simlab.lessons import play
from simlab.lessons.exercises.files import write_moodle, write_sheet
from simlab.lessons.exercises.inputs import inputs_of
from simlab.lessons.exercises.practice import another_like, can_vary
from simlab.lessons.exercises.problem import Problem, solved
from simlab.lessons.exercises.quiz import make_quiz
from simlab.lessons.exercises.statement import CHOICES, statement_of
from simlab.lessons.lesson import read_lesson
from simlab.lessons.library import examples, lessons
from simlab.text import number


def auction(offers, demand_mw, **more):
    units = [{"id": name, "bus": "A", "offers": [{"mw": mw, "price": price}]} for name, mw, price in offers]
    parts = {"buses": [{"id": "A"}], "generators": units, "loads": [{"id": "L", "bus": "A", "fixed_mw": demand_mw}]}
    return simlab.load({"format": "simlab-case", "version": 1, **parts, **more})


@fixture
def washer(tmp_path):
    simlab.save(examples()["spring-washer"], path := tmp_path / "washer.json")
    return str(path)


def test_each_question_can_be_solved_from_its_words_alone(washer, tmp_path):
    assert main(["quiz", washer, str(out := tmp_path / "quiz.json"), "--ask", "price C", "--count", "12"]) == 0
    quiz = json.loads(out.read_bytes())
    assert len({each["question"] for each in quiz}) == 12
    for each in quiz:
        hydro, gas = map(int, re.findall(r"offers \d+ MW at \$(\d+)/MWh", each["question"]))
        assert each["answer"] == 2 * gas - hydro
        assert f"2 × {gas} − 1 × {hydro} = {2 * gas - hydro}" in each["solution"]
        assert simlab.solve(simlab.load(each["case"])).buses["price"]["C", 1] == approx(each["answer"])


def test_a_seed_gives_the_same_set_on_any_machine():
    def answers(count, seed):
        return [each.answer.value for each in make_quiz(examples()["spring-washer"], "price C", count, seed).exercises]

    assert answers(4, 1) == [47, 64, 97, 125]
    assert answers(2, 1) == [47, 64] != answers(2, 2)


def test_the_same_units_run_at_the_same_limits():
    for each in make_quiz(examples()["uplift"], "uplift Gas", 6, 1).exercises:
        coal, gas = each.case.generators
        assert each.answer.value == gas.startup_cost + gas.min_mw * (gas.offers[0].price - coal.offers[0].price)


@mark.parametrize(
    ("case", "swayed", "unique"),
    [
        (auction([("G", 50, 20), ("H", 50, 30)], 50), "price A", "cost"),
        (auction([("G", 50, 20), ("H", 50, 30)], 50), "profit G", "mw G"),
        (auction([("G", 50, 20), ("H", 80, 20)], 60), "mw G", "price A"),
    ],
)
def test_a_range_or_a_tie_is_refused_only_where_it_sways_the_answer(case, swayed, unique):
    with raises(simlab.CaseError, match="not unique"):
        make_quiz(case, swayed, 2, 1)
    assert len(make_quiz(case, unique, 2, 1).exercises) == 2


def test_too_few_variants_are_counted():
    with raises(simlab.CaseError, match="only 2 sets .* Ask for 2 or fewer"):
        make_quiz(auction([("G", 3, 0)], 1), "mw G", 30, 1)


@mark.parametrize(
    ("name", "options", "remedy"),
    [
        ("q.pdf", ["--ask", "price C", "--count", "1"], "End the name with .xml, .html or .json"),
        ("q.xml", ["--ask", "prise C"], 'Did you mean "price"'),
        ("q.xml", ["--ask", "price Z"], "Check the name and period"),
        ("q.xml", ["--ask", "price C", "--count", "0"], "Ask for 1 to 500"),
    ],
)
def test_bad_input_gets_a_remedy_and_no_file(washer, tmp_path, capsys, name, options, remedy):
    assert main(["quiz", washer, str(tmp_path / name), *options]) == 2
    assert remedy in capsys.readouterr().err
    assert not (tmp_path / name).exists()


def test_every_rule_has_words_and_every_input_is_stated():
    choices = {choice for field in fields_of(Settings).values() for choice in field.choices}
    assert choices - {"off", "uniform"} == set(CHOICES)
    for key, case in examples().items():
        text = statement_of(solved(Problem(case, "objective"))).text
        assert [each for each in inputs_of(case) if number(abs(each.value), 9) not in text] == [], key


def test_names_stay_text_in_moodle_and_on_the_sheet():
    name = "<script>]]> & $$x$$ _____ {a}"
    quiz = make_quiz(auction([(name, 100, 20)], 60, name="<b>A/B</b>"), f"revenue {name}", 2, 1)
    sheet = write_sheet(quiz).decode()
    assert html.escape(name) in sheet
    assert not re.search("<script|<b>", sheet)
    category, *questions = ElementTree.fromstring(write_moodle(quiz))
    assert category.findtext("category/text") == "$course$/top/‹b›A∕B‹∕b›"
    for question, each in zip(questions, quiz.exercises, strict=True):
        assert float(question.findtext("answer/text")) == each.answer.value
        assert float(question.findtext("answer/tolerance")) == approx(0.002 * each.answer.value)
        for markup in (question.findtext("questiontext/text"), question.findtext("generalfeedback/text")):
            assert name in html.unescape(markup)
            assert not re.search(r"<script|\$\$|_____|\{", markup)


@mark.parametrize("key", ["prices", "congestion", "ramps-storage", "commitment", "europe-us"])
def test_each_numeric_question_of_a_lesson_has_another_like_it(key):
    lesson = read_lesson(lessons()[key])
    for n, step in enumerate(lesson.steps):
        if step.question and can_vary(step.question):
            other = read_lesson(another_like(lesson, n, seed=1))
            question = other.steps[0].question
            assert question.why.endswith(f" {play.figure_at(other, 0, question.answer)}.")
            assert other.case.market != play.case_at(lesson, n).market
