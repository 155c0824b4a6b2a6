CREATE TABLE wards (
  id   INTEGER PRIMARY KEY,
  name TEXT NOT NULL UNIQUE
);

CREATE TABLE doctors (
  id      INTEGER PRIMARY KEY,
  name    TEXT NOT NULL,
  ward_id INTEGER REFERENCES wards (id) -- the ward that the doctor leads
);

CREATE TABLE nurses (
  id      INTEGER PRIMARY KEY,
  name    TEXT NOT NULL,
  ward_id INTEGER REFERENCES wards (id)
);

INSERT INTO wards VALUES
  (1, 'Cardiology'),
  (2, 'Maternity');

INSERT INTO doctors VALUES
  (1, 'Leila Brandvold', 1),
  (2, 'Tariq Rosell', 2),
  (3, 'Clara Ueda', NULL);

-- The ward of Freya (4) is not recorded.
INSERT INTO nurses VALUES
  (1, 'Jonas Abara', 1),
  (2, 'Priya Lorenz', 1),
  (3, 'Diego Nakai', 2),
  (4, 'Freya Galvan', NULL);
