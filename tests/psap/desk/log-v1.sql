-- A call log of schema version 1. Every later ecall must open it, so it never changes.
PRAGMA application_id = 0x6543616C;
PRAGMA user_version = 1;
CREATE TABLE calls (id INTEGER PRIMARY KEY, name TEXT NOT NULL, uri TEXT NOT NULL, link TEXT NOT NULL,
                    started_ms INTEGER NOT NULL, ended_ms INTEGER, ending TEXT) STRICT;
CREATE TABLE events (id INTEGER PRIMARY KEY, call INTEGER NOT NULL, json TEXT NOT NULL, text TEXT NOT NULL,
                     tone TEXT NOT NULL) STRICT;
CREATE TABLE msds (id INTEGER PRIMARY KEY, call INTEGER NOT NULL, sample INTEGER NOT NULL, via TEXT NOT NULL,
                   bytes BLOB NOT NULL) STRICT;
CREATE TABLE audio (id INTEGER PRIMARY KEY, call INTEGER NOT NULL, sample INTEGER NOT NULL, pcm BLOB NOT NULL) STRICT;
CREATE INDEX live_calls ON calls (id) WHERE ending IS NULL;
CREATE INDEX events_by_call ON events (call);
CREATE INDEX msds_by_call ON msds (call);
CREATE INDEX audio_by_call ON audio (call, sample);

INSERT INTO calls VALUES (1, 'Unit 1', 'sip:unit1@example.org', 'sip', 1579992331000, 1579992335500, 'clear_down');
INSERT INTO events VALUES (1, 1, '{"time_s":4.5,"type":"END","reason":"clear_down","ok":true}', 'Cleared down', 'good');
INSERT INTO msds VALUES (1, 1, 4000, 'invite',
                         x'0324101A01C614A2873C52ABA870010010089AF166285C59A4C86408FE29C16C01054010F010');
INSERT INTO audio VALUES (1, 1, 0, x'01000200'), (2, 1, 2, x'03000400');
INSERT INTO calls VALUES (2, '=1+1', '', 'stdio', 1579992400000, NULL, NULL);
