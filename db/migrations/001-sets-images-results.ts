// AUTOINCREMENT, because ids name files and cached pictures and so must never be used twice.
export default `
  CREATE TABLE sets (
    id   INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL
  ) STRICT;

  CREATE TABLE images (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    set_id   INTEGER NOT NULL REFERENCES sets ON DELETE CASCADE,
    position INTEGER NOT NULL,
    path     TEXT NOT NULL, -- from the project's folder, with forward slashes
    hash     TEXT NOT NULL, -- SHA-256 of the file
    bytes    INTEGER NOT NULL,
    modified INTEGER NOT NULL, -- milliseconds since 1970
    width    INTEGER NOT NULL,
    height   INTEGER NOT NULL,
    format   TEXT NOT NULL,
    depth    INTEGER NOT NULL,
    excluded INTEGER NOT NULL DEFAULT 0,
    credit   TEXT
  ) STRICT;
  CREATE INDEX images_in_order ON images (set_id, position);
  CREATE INDEX images_by_hash ON images (hash);

  CREATE TABLE results (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    set_id  INTEGER NOT NULL REFERENCES sets ON DELETE CASCADE,
    tool    TEXT NOT NULL,
    title   TEXT NOT NULL,
    created TEXT NOT NULL, -- ISO 8601
    recipe  TEXT NOT NULL, -- JSON: the inputs and options that made it
    outcome TEXT NOT NULL -- JSON
  ) STRICT;
  CREATE INDEX results_by_set ON results (set_id);

  -- How a tool is set up for a set: what its next run will use.
  CREATE TABLE setups (
    set_id INTEGER NOT NULL REFERENCES sets ON DELETE CASCADE,
    tool   TEXT NOT NULL,
    value  TEXT NOT NULL, -- JSON
    PRIMARY KEY (set_id, tool)
  ) STRICT;

  -- How the window was left. Deleting a row loses no work.
  CREATE TABLE view (
    key   TEXT PRIMARY KEY,
    value TEXT NOT NULL -- JSON
  ) STRICT;
`;
