export default `
  -- What is removed stays, hidden, until its row here is deleted. So a removal can be undone.
  CREATE TABLE removals (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    title   TEXT NOT NULL,
    created TEXT NOT NULL -- ISO 8601
  ) STRICT;
  ALTER TABLE sets    ADD removal_id INTEGER REFERENCES removals ON DELETE CASCADE;
  ALTER TABLE images  ADD removal_id INTEGER REFERENCES removals ON DELETE CASCADE;
  ALTER TABLE results ADD removal_id INTEGER REFERENCES removals ON DELETE CASCADE;

  ALTER TABLE images ADD taken INTEGER; -- from EXIF, in milliseconds since 1970
  ALTER TABLE images ADD former_hash TEXT; -- of the content that was worked on, if the file has changed since
  ALTER TABLE results ADD stale INTEGER NOT NULL DEFAULT 0; -- a photograph no longer has the hash in the recipe
`;
