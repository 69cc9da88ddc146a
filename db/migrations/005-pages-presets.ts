export default `
  ALTER TABLE images ADD page INTEGER CHECK (page > 0); -- of a multi-page TIFF, whose pages share its path and hash

  CREATE TABLE export_presets (
    tool  TEXT NOT NULL,
    name  TEXT NOT NULL,
    value TEXT NOT NULL, -- JSON: the options, and the pattern of names
    PRIMARY KEY (tool, name)
  ) STRICT;
`;
