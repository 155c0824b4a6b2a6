-- Two tables of one shape. unique1 counts the rows, unique2 is a shuffle of it,
-- and stringu1 and stringu2 spell those two numbers in letters.

CREATE TABLE t1 (
  unique1  INTEGER PRIMARY KEY,
  unique2  INTEGER NOT NULL UNIQUE,
  stringu1 TEXT NOT NULL UNIQUE,
  stringu2 TEXT NOT NULL UNIQUE
);

INSERT INTO t1 VALUES
  (0, 3, 'AAAAAA', 'AAAAAD'),
  (1, 6, 'AAAAAB', 'AAAAAG'),
  (2, 1, 'AAAAAC', 'AAAAAB'),
  (3, 5, 'AAAAAD', 'AAAAAF'),
  (4, 7, 'AAAAAE', 'AAAAAH'),
  (5, 0, 'AAAAAF', 'AAAAAA'),
  (6, 4, 'AAAAAG', 'AAAAAE'),
  (7, 2, 'AAAAAH', 'AAAAAC');

CREATE TABLE t2 (
  unique1  INTEGER PRIMARY KEY,
  unique2  INTEGER NOT NULL UNIQUE,
  stringu1 TEXT NOT NULL UNIQUE,
  stringu2 TEXT NOT NULL UNIQUE
);

INSERT INTO t2 VALUES
  (0, 2, 'AAAAAA', 'AAAAAC'),
  (1, 6, 'AAAAAB', 'AAAAAG'),
  (2, 4, 'AAAAAC', 'AAAAAE'),
  (3, 0, 'AAAAAD', 'AAAAAA'),
  (4, 1, 'AAAAAE', 'AAAAAB'),
  (5, 3, 'AAAAAF', 'AAAAAD'),
  (6, 5, 'AAAAAG', 'AAAAAF'),
  (7, 7, 'AAAAAH', 'AAAAAH');
