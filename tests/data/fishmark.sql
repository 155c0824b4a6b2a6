-- Tables for FishMark's mapping, which comes without a schema. Each IRI is built from a key.

CREATE TABLE families (
  FamCode INT PRIMARY KEY, Family TEXT NOT NULL UNIQUE, FamiliesRefNo INT, Activity TEXT, Aquarium TEXT,
  Brackish BOOLEAN, Freshwater BOOLEAN, Marine BOOLEAN, Class TEXT, Division TEXT, Genera INT, FamilyOrder TEXT,
  Remark TEXT, ReprGuild TEXT, Species INT, SpeciesCount INT
);

CREATE TABLE species (
  SpecCode INT PRIMARY KEY, Genus TEXT NOT NULL, Species TEXT NOT NULL, SpeciesRefNo INT, Author TEXT, FBname TEXT,
  PicPreferredName TEXT, FamCode INT NOT NULL REFERENCES families, AnaCat TEXT, Comments TEXT, Dangerous TEXT,
  DemersPelag TEXT, GameFish INT, GameRef INT, usedForAquaculture TEXT, Aquarium TEXT,
  UNIQUE (Genus, Species)
);

-- The IRI is {Surname}_{Prename}. Without the CHECK, two rows could give the same one.
CREATE TABLE collaborators (
  Personnel INT PRIMARY KEY, Surname TEXT NOT NULL CHECK (POSITION('_' IN Surname) = 0), Prename TEXT NOT NULL,
  City TEXT, Comments TEXT, Country TEXT, Email TEXT, FAX TEXT, Institute TEXT, Keywords TEXT, StaffPhoto TEXT,
  Street TEXT, WebPage TEXT, Year INT,
  UNIQUE (Surname, Prename)
);

CREATE TABLE countref (C_Code TEXT PRIMARY KEY, PAESE TEXT NOT NULL, Factbook TEXT);

CREATE TABLE comnames (
  autoctr INT PRIMARY KEY, ComName TEXT NOT NULL, StockCode INT NOT NULL, C_Code TEXT NOT NULL REFERENCES countref,
  Language TEXT NOT NULL, NameType TEXT NOT NULL, SpecCode INT NOT NULL REFERENCES species
);

CREATE TABLE country (
  Stockcode INT, C_Code TEXT REFERENCES countref, SpecCode INT NOT NULL REFERENCES species, Aquaculture TEXT,
  Brackish INT, Freshwater INT, Saltwater INT, Importance TEXT, LiveExport TEXT, Status TEXT, Game INT,
  PRIMARY KEY (Stockcode, C_Code)
);

CREATE TABLE morphdat (StockCode INT PRIMARY KEY, Speccode INT NOT NULL REFERENCES species, AddChars TEXT);

CREATE TABLE picturesmain (
  autoctr INT PRIMARY KEY, SpecCode INT NOT NULL REFERENCES species, PicName TEXT NOT NULL, AuthName TEXT,
  Entered INT, LifeStage TEXT
);

CREATE TABLE refrens (autoctr INT PRIMARY KEY, RefNo INT NOT NULL UNIQUE, Author TEXT, Year INT);
