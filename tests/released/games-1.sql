BEGIN TRANSACTION;
CREATE TABLE games (
	id VARCHAR(32) NOT NULL, 
	code VARCHAR(8) NOT NULL, 
	secret_hash VARCHAR(64) NOT NULL, 
	alone BOOLEAN NOT NULL, 
	locked BOOLEAN NOT NULL, 
	expires_at DOUBLE NOT NULL, 
	version INTEGER NOT NULL, 
	serial INTEGER NOT NULL, 
	state VARCHAR(8) NOT NULL, 
	closes_at DOUBLE, 
	seconds_left DOUBLE, 
	PRIMARY KEY (id), 
	UNIQUE (code), 
	UNIQUE (secret_hash)
);
INSERT INTO "games" VALUES('ad12b1a1fc2239e3c88ab4b9c311de47','ZGXRLW','da1a338995b30fbd81eeae0d737450abc28a1fa024fbc52c466770a777fe3612',0,0,100000000000.0,4,2,'open',NULL,NULL);
CREATE TABLE markets (
	game VARCHAR(32) NOT NULL, 
	serial INTEGER NOT NULL, 
	copy INTEGER NOT NULL, 
	entries JSON NOT NULL, 
	claimed_at DOUBLE NOT NULL, 
	result TEXT, 
	PRIMARY KEY (game, serial, copy), 
	FOREIGN KEY(game) REFERENCES games (id) ON DELETE CASCADE
);
INSERT INTO "markets" VALUES('ad12b1a1fc2239e3c88ab4b9c311de47',1,0,'{"Hydro": {"players": [1], "offer": {"Hydro": [[100.0, 70.0]]}, "source": "offered"}, "Lignite": {"players": [], "offer": {}, "source": "bot"}, "Coal": {"players": [], "offer": {}, "source": "bot"}, "Gas": {"players": [], "offer": {}, "source": "bot"}, "Peaker": {"players": [], "offer": {}, "source": "bot"}}',1.79810830710552072529e+09,'{"seats":{"Hydro":{"players":[1],"offer":{"Hydro":[[100.0,70.0]]},"source":"offered","sold_mwh":40.0,"price":70.0,"profit":2200.0,"from_contracts":0.0,"best_profit":4000.0,"best_offer":{},"score":55.0,"advice":"The best offer was Hydro: at cost. It sells 100 MWh at $55.00, where you sold 40 MWh at $70.00. The extra sales outweigh any fall in price.","why":"The price is $70.00. To bring one more MW here, Hydro rises by 1 MW at $70: 1 × 70 = 70."},"Lignite":{"players":[],"offer":{},"source":"bot","sold_mwh":100.0,"price":70.0,"profit":4500.0,"from_contracts":0.0,"best_profit":null,"best_offer":{},"score":null,"advice":"","why":""},"Coal":{"players":[],"offer":{},"source":"bot","sold_mwh":100.0,"price":70.0,"profit":3000.0,"from_contracts":0.0,"best_profit":null,"best_offer":{},"score":null,"advice":"","why":""},"Gas":{"players":[],"offer":{},"source":"bot","sold_mwh":100.0,"price":70.0,"profit":1500.0,"from_contracts":0.0,"best_profit":null,"best_offer":{},"score":null,"advice":"","why":""},"Peaker":{"players":[],"offer":{},"source":"bot","sold_mwh":0.0,"price":null,"profit":0.0,"from_contracts":0.0,"best_profit":null,"best_offer":{},"score":null,"advice":"","why":""}},"message":"","actual":{"price":70.0,"welfare":55400.0,"shed_mwh":0.0},"competitive":{"price":55.0,"welfare":57800.0,"shed_mwh":0.0},"offered":[["Lignite",100.0,25.0,100.0],["Coal",100.0,40.0,100.0],["Gas",100.0,55.0,100.0],["Hydro",100.0,70.0,40.0],["Peaker",100.0,80.0,0.0]],"costs":[["Hydro",100.0,15.0,100.0],["Lignite",100.0,25.0,100.0],["Coal",100.0,40.0,100.0],["Gas",100.0,55.0,40.0],["Peaker",100.0,80.0,0.0]]}');
CREATE TABLE offers (
	game VARCHAR(32) NOT NULL, 
	copy INTEGER NOT NULL, 
	seat TEXT NOT NULL, 
	serial INTEGER NOT NULL, 
	player INTEGER NOT NULL, 
	offer JSON NOT NULL, 
	received_at DOUBLE NOT NULL, 
	PRIMARY KEY (game, copy, seat, serial), 
	FOREIGN KEY(game) REFERENCES games (id) ON DELETE CASCADE
);
INSERT INTO "offers" VALUES('ad12b1a1fc2239e3c88ab4b9c311de47',0,'Hydro',1,1,'{"Hydro": [[100, 70]]}',1.79810830709910607341e+09);
INSERT INTO "offers" VALUES('ad12b1a1fc2239e3c88ab4b9c311de47',0,'Hydro',2,1,'{"Hydro": [[100, 50]]}',1.79810830713328719141e+09);
CREATE TABLE plans (
	game VARCHAR(32) NOT NULL, 
	"plan" TEXT NOT NULL, 
	PRIMARY KEY (game), 
	FOREIGN KEY(game) REFERENCES games (id) ON DELETE CASCADE
);
INSERT INTO "plans" VALUES('ad12b1a1fc2239e3c88ab4b9c311de47','{"case":"{\n  \"format\": \"simlab-case\",\n  \"version\": 1,\n  \"name\": \"Uniform against pay-as-bid\",\n  \"description\": \"Three rounds at one price for all, then the same three with each offer paid as made. Does the bill fall?\",\n  \"buses\": [\n    {\"id\": \"Market\", \"x\": 0, \"y\": 0}\n  ],\n  \"generators\": [\n    {\"id\": \"Hydro\", \"bus\": \"Market\", \"offers\": [{\"mw\": 100, \"price\": 15}], \"technology\": \"hydro\"},\n    {\"id\": \"Lignite\", \"bus\": \"Market\", \"offers\": [{\"mw\": 100, \"price\": 25}], \"technology\": \"lignite\"},\n    {\"id\": \"Coal\", \"bus\": \"Market\", \"offers\": [{\"mw\": 100, \"price\": 40}], \"technology\": \"coal\"},\n    {\"id\": \"Gas\", \"bus\": \"Market\", \"offers\": [{\"mw\": 100, \"price\": 55}], \"technology\": \"gas\"},\n    {\"id\": \"Peaker\", \"bus\": \"Market\", \"offers\": [{\"mw\": 100, \"price\": 80}], \"technology\": \"peaker\"}\n  ],\n  \"loads\": [\n    {\"id\": \"City\", \"bus\": \"Market\", \"fixed_mw\": 340}\n  ]\n}\n","rounds":[{"stage":0,"demand":100.0,"wind":100.0,"contracts":100.0,"outage":null,"pay_as_bid":null,"zonal":null,"price_cap":null,"carbon_price":null},{"stage":0,"demand":80.0,"wind":100.0,"contracts":100.0,"outage":null,"pay_as_bid":null,"zonal":null,"price_cap":null,"carbon_price":null},{"stage":0,"demand":125.0,"wind":100.0,"contracts":100.0,"outage":null,"pay_as_bid":null,"zonal":null,"price_cap":null,"carbon_price":null},{"stage":0,"demand":100.0,"wind":100.0,"contracts":100.0,"outage":null,"pay_as_bid":true,"zonal":null,"price_cap":null,"carbon_price":null},{"stage":0,"demand":80.0,"wind":100.0,"contracts":100.0,"outage":null,"pay_as_bid":true,"zonal":null,"price_cap":null,"carbon_price":null},{"stage":0,"demand":125.0,"wind":100.0,"contracts":100.0,"outage":null,"pay_as_bid":true,"zonal":null,"price_cap":null,"carbon_price":null}],"offer_cap":200.0,"seconds":0,"seating":"copies","bots":"cost"}');
CREATE TABLE players (
	token_hash VARCHAR(64) NOT NULL, 
	game VARCHAR(32) NOT NULL, 
	number INTEGER NOT NULL, 
	nickname TEXT NOT NULL, 
	copy INTEGER NOT NULL, 
	seat TEXT NOT NULL, 
	removed BOOLEAN NOT NULL, 
	version INTEGER NOT NULL, 
	PRIMARY KEY (token_hash), 
	FOREIGN KEY(game) REFERENCES games (id) ON DELETE CASCADE
);
INSERT INTO "players" VALUES('3ba3f5f43b92602683c19aee62a20342b084dd5971ddd33808d81a328879a547','ad12b1a1fc2239e3c88ab4b9c311de47',1,'Ada',0,'Hydro',0,2);
CREATE TABLE rounds (
	game VARCHAR(32) NOT NULL, 
	serial INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	changes JSON NOT NULL, 
	counts BOOLEAN NOT NULL, 
	PRIMARY KEY (game, serial), 
	FOREIGN KEY(game) REFERENCES games (id) ON DELETE CASCADE
);
INSERT INTO "rounds" VALUES('ad12b1a1fc2239e3c88ab4b9c311de47',1,1,'{"stage": 0, "demand": 100.0, "wind": 100.0, "contracts": 100.0, "outage": null, "pay_as_bid": null, "zonal": null, "price_cap": null, "carbon_price": null}',1);
INSERT INTO "rounds" VALUES('ad12b1a1fc2239e3c88ab4b9c311de47',2,2,'{"stage": 0, "demand": 80.0, "wind": 100.0, "contracts": 100.0, "outage": null, "pay_as_bid": null, "zonal": null, "price_cap": null, "carbon_price": null}',1);
CREATE TABLE simlab_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT simlab_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "simlab_version" VALUES('1');
CREATE INDEX ix_games_expires_at ON games (expires_at);
CREATE INDEX ix_players_game ON players (game);
COMMIT;
