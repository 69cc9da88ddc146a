export default `
  -- Each state that a photograph's landmarks have been in. The last that is not undone is in force.
  CREATE TABLE markings (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    image_id INTEGER NOT NULL REFERENCES images ON DELETE CASCADE,
    undone   INTEGER NOT NULL DEFAULT 0,
    value    TEXT NOT NULL -- JSON
  ) STRICT;
  CREATE INDEX markings_by_image ON markings (image_id, undone, id);
`;
