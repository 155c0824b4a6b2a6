PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE author (id INTEGER PRIMARY KEY AUTOINCREMENT, name VARCHAR(40) NOT NULL, born DATE);
INSERT INTO author VALUES(1,'Zoë O''Hara','1970-03-25');
INSERT INTO author VALUES(2,'René Brühl',NULL);
CREATE TABLE book (
  code VARCHAR(30) PRIMARY KEY,
  title VARCHAR(80) NOT NULL,
  price DECIMAL(8, 2),
  author INTEGER REFERENCES author (id)
);
INSERT INTO book VALUES('007','Salt; "pepper", and more',12.5,1);
INSERT INTO book VALUES('123456789012345678901234567890',replace('Two\nlines','\n',char(10)),1234.75,2);
INSERT INTO book VALUES('12','Back\slash',NULL,1);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('author',2);
CREATE INDEX by_author ON book (author);
COMMIT;
