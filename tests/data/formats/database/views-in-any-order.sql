CREATE VIEW book AS SELECT code, title, price, writer AS author FROM stock WHERE NOT withdrawn;
INSERT INTO stock VALUES
  ('007', 'Salt; "pepper", and more', 12.5, 1, FALSE),
  ('123456789012345678901234567890', 'Two
lines', 1234.75, 2, FALSE),
  ('12', 'Back\slash', NULL, 1, FALSE),
  ('13', 'Gone', 1, 1, TRUE);
CREATE TABLE Stock (code TEXT PRIMARY KEY, title TEXT, price NUMERIC, writer INT REFERENCES AUTHOR, withdrawn BOOLEAN);
CREATE TABLE Author (ID INT PRIMARY KEY, Name TEXT, Born DATE);
INSERT INTO author (name, id, born) VALUES ('Zoë O''Hara', 1, '1970-03-25');
INSERT INTO author (id, name) VALUES (2, 'René Brühl');
