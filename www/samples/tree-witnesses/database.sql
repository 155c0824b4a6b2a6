CREATE TABLE people (
  id   INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  job  TEXT NOT NULL -- professor, assistant or engineer
);

CREATE TABLE projects (
  id         INTEGER PRIMARY KEY,
  title      TEXT NOT NULL,
  manager_id INTEGER REFERENCES people (id)
);

CREATE TABLE assignments (
  person_id  INTEGER NOT NULL REFERENCES people (id),
  project_id INTEGER NOT NULL REFERENCES projects (id),
  PRIMARY KEY (person_id, project_id)
);

INSERT INTO people VALUES
  (1, 'Marta Voss', 'professor'),
  (2, 'Kaito Eklund', 'professor'),
  (3, 'Noor Bellini', 'assistant'),
  (4, 'Emil Okonjo', 'assistant'),
  (5, 'Yara Tamm', 'engineer'),
  (6, 'Hugo Sethi', 'engineer'),
  (7, 'Thea Duarte', 'engineer');

-- Nobody has recorded who manages the second project.
INSERT INTO projects VALUES
  (1, 'Glacier Sensors', 1),
  (2, 'Dialect Atlas', NULL),
  (3, 'Quiet Turbines', 2);

-- Emil (4) is an assistant with no recorded project.
INSERT INTO assignments VALUES
  (1, 1),
  (3, 1),
  (5, 1),
  (6, 2);
