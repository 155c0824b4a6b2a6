CREATE TABLE berths (
  id       INTEGER PRIMARY KEY,
  quay     TEXT NOT NULL,
  craft_id INTEGER UNIQUE -- NULL while the berth is free
);

-- The facts say nothing about craft 12.
INSERT INTO berths VALUES
  (1, 'North Quay', 1),
  (2, 'North Quay', 4),
  (3, 'North Quay', NULL),
  (4, 'Fish Quay', 6),
  (5, 'Fish Quay', 7),
  (6, 'Fish Quay', 12);
