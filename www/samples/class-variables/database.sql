CREATE TABLE musicians (
  id         INTEGER PRIMARY KEY,
  name       TEXT NOT NULL,
  instrument TEXT, -- NULL where it is not known
  is_pupil   BOOLEAN NOT NULL,
  tutor_id   INTEGER REFERENCES musicians (id)
);

CREATE TABLE pieces (
  id    INTEGER PRIMARY KEY,
  title TEXT NOT NULL
);

CREATE TABLE rehearsals (
  musician_id INTEGER NOT NULL REFERENCES musicians (id),
  piece_id    INTEGER NOT NULL REFERENCES pieces (id),
  PRIMARY KEY (musician_id, piece_id)
);

-- Omar (4) is a pupil with no recorded tutor.
INSERT INTO musicians VALUES
  (1, 'Esther Kallio', 'violin', FALSE, NULL),
  (2, 'Bruno Iyer', 'piano', FALSE, NULL),
  (3, 'Mei Halloran', 'violin', TRUE, 1),
  (4, 'Omar Zeller', 'cello', TRUE, NULL),
  (5, 'Sanna Pereda', 'piano', TRUE, 2),
  (6, 'Ivo Mensah', NULL, FALSE, NULL);

INSERT INTO pieces VALUES
  (1, 'Three Harbour Dances'),
  (2, 'Nocturne for a Tram');

INSERT INTO rehearsals VALUES
  (1, 1),
  (3, 1),
  (4, 2),
  (6, 2);
