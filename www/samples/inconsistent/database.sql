CREATE TABLE animals (
  id      INTEGER PRIMARY KEY,
  name    TEXT NOT NULL,
  species TEXT NOT NULL,
  diet    TEXT -- meat or plants
);

-- The first mistake: Biscuit is a lion that eats plants.
-- The second is in the ontology, and Clover brings it out.
INSERT INTO animals VALUES
  (1, 'Saffron', 'lion', 'meat'),
  (2, 'Biscuit', 'lion', 'plants'),
  (3, 'Domino', 'zebra', 'plants'),
  (4, 'Pickle', 'tortoise', NULL),
  (5, 'Juniper', 'otter', 'meat'),
  (6, 'Clover', 'mule', 'plants');
