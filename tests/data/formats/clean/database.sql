CREATE TABLE author (id INTEGER PRIMARY KEY, name VARCHAR(40) NOT NULL, born DATE);
CREATE TABLE book (
  code VARCHAR(30) PRIMARY KEY,
  title VARCHAR(80) NOT NULL,
  price DECIMAL(8, 2),
  author INTEGER REFERENCES author (id)
);
INSERT INTO author VALUES (1, 'Zoë O''Hara', '1970-03-25'), (2, 'René Brühl', NULL);
INSERT INTO book VALUES
  ('007', 'Salt; "pepper", and more', 12.5, 1),
  ('123456789012345678901234567890', 'Two
lines', 1234.75, 2),
  ('12', 'Back\slash', NULL, 1);
