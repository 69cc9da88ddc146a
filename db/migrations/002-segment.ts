export default `
  CREATE TABLE labels (
    value  INTEGER PRIMARY KEY CHECK (value BETWEEN 0 AND 254), -- as stored in label images; 0 is the background
    name   TEXT NOT NULL,
    colour TEXT NOT NULL -- #rrggbb
  ) STRICT;
  INSERT INTO labels VALUES (0, 'Background', '#f2545b'), (1, 'Subject', '#2ec4ff');

  CREATE TABLE segmentations (
    image_id INTEGER PRIMARY KEY REFERENCES images ON DELETE CASCADE,
    position INTEGER NOT NULL DEFAULT 0, -- steps up to this number are in force; the rest can be redone
    finished INTEGER NOT NULL DEFAULT 0
  ) STRICT;

  CREATE TABLE segment_steps (
    image_id INTEGER NOT NULL REFERENCES segmentations ON DELETE CASCADE,
    number   INTEGER NOT NULL, -- from 1
    step     TEXT NOT NULL, -- JSON: one gesture or import
    PRIMARY KEY (image_id, number)
  ) STRICT;

  -- The latest answer. A finished photograph keeps its own, whatever becomes of the settings or the solver.
  CREATE TABLE labellings (
    image_id INTEGER PRIMARY KEY REFERENCES segmentations ON DELETE CASCADE,
    basis    TEXT NOT NULL, -- SHA-256 of the steps and settings that gave it
    details  TEXT NOT NULL, -- JSON
    runs     BLOB NOT NULL, -- zlib, of little-endian 32-bit runs, row by row: 256 x the column after the run + its label
    doubt    BLOB -- zlib, of a byte for each cell
  ) STRICT;

  CREATE TABLE segment_settings (
    source TEXT PRIMARY KEY, -- what the masks start from: drawn, labels or probabilities
    value  TEXT NOT NULL -- JSON
  ) STRICT;
`;
