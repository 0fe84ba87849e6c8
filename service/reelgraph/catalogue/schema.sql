-- The ledger. It is the truth: the triple store can be rebuilt from it.
-- Subjects and IRIs are stored as N-Triples terms, in angle brackets.

-- base_iri, generation, the ontology that the generation holds, the number of distinct
-- statements, how far each harvest has come, and what the records and the derived tables were made
-- with (made_with.py). "sheets:DATASET" marks a dataset whose lists are read by all the known headers.
CREATE TABLE meta (key TEXT PRIMARY KEY, value NOT NULL) WITHOUT ROWID;

-- One row for each write that changed something. `time` (UTC) is set just before the commit, and
-- is the datestamp of every record that points here.
CREATE TABLE changes (id INTEGER PRIMARY KEY, time TEXT NOT NULL);

-- Delivered files, byte for byte, in zlib chunks.
CREATE TABLE sources (id INTEGER PRIMARY KEY, sha256 TEXT NOT NULL UNIQUE, size INTEGER NOT NULL);
CREATE TABLE source_chunks (
    source INTEGER NOT NULL,
    position INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (source, position)
);

-- The options of a load, as JSON.
CREATE TABLE readings (id INTEGER PRIMARY KEY, options TEXT NOT NULL UNIQUE);
-- Every record in a file, also if it has been replaced or removed since. `identifier` is its
-- subject, or the OAI-PMH identifier of a version that a harvest passed over, or empty for one
-- that could not be read. `removed` stays until the record is loaded from this very file again.
-- `reading` is NULL for a version that was passed over, or that a later file repeats unchanged.
CREATE TABLE source_contents (
    source INTEGER NOT NULL,
    dataset TEXT NOT NULL,
    identifier TEXT NOT NULL,
    reading INTEGER,
    removed INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (source, dataset, identifier)
) WITHOUT ROWID;
CREATE INDEX source_contents_by_identifier ON source_contents (identifier, dataset);
CREATE INDEX source_contents_removed ON source_contents (source, dataset) WHERE removed;

-- A removed record stays as a row with `deleted` set.
CREATE TABLE records (
    id INTEGER PRIMARY KEY,
    subject TEXT NOT NULL,
    dataset TEXT NOT NULL,
    kind TEXT NOT NULL,
    profile TEXT NOT NULL,
    deleted INTEGER NOT NULL DEFAULT 0,
    change INTEGER NOT NULL,
    digest BLOB,           -- of its statements
    delivery_digest BLOB,  -- of its source, file name and findings
    context_digest BLOB,   -- of what other records add to its views
    source INTEGER,
    file TEXT NOT NULL DEFAULT '',
    oai_identifier TEXT,
    parent INTEGER,        -- the record that this object came inside of
    UNIQUE (subject, dataset)
);
CREATE INDEX records_by_dataset ON records (dataset, change);
CREATE INDEX records_by_change ON records (change);
CREATE INDEX records_by_parent ON records (parent) WHERE parent IS NOT NULL;
CREATE INDEX records_by_source ON records (source);
CREATE INDEX records_by_oai_identifier ON records (oai_identifier) WHERE oai_identifier IS NOT NULL;

-- Each distinct description of a subject, once, however many records repeat it.
CREATE TABLE descriptions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    subject TEXT NOT NULL,
    digest BLOB NOT NULL,
    kind TEXT NOT NULL,
    profile TEXT NOT NULL,
    own TEXT NOT NULL,     -- a line of "predicate object" for each statement, in the source's order
    lifted TEXT NOT NULL,
    UNIQUE (subject, digest)
);

CREATE TABLE holdings (
    record INTEGER NOT NULL,
    description INTEGER NOT NULL,
    PRIMARY KEY (record, description)
) WITHOUT ROWID;
CREATE INDEX holdings_by_description ON holdings (description);

-- The subjects whose descriptions elsewhere a record's views draw on, or would if there were any.
CREATE TABLE mentions (
    record INTEGER NOT NULL,
    subject TEXT NOT NULL,
    PRIMARY KEY (record, subject)
) WITHOUT ROWID;
CREATE INDEX mentions_by_subject ON mentions (subject);

-- fpr links to an object that another record describes, and the credits that an agent's record
-- gives it on a film: there `object` is the film, and `subject` the agent.
CREATE TABLE back_links (
    object TEXT NOT NULL,
    record INTEGER NOT NULL,
    subject TEXT NOT NULL,
    relation TEXT NOT NULL,
    PRIMARY KEY (object, record, subject, relation)
) WITHOUT ROWID;
CREATE INDEX back_links_by_record ON back_links (record);

CREATE TABLE rules (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    en TEXT NOT NULL,
    de TEXT NOT NULL,
    shape TEXT NOT NULL,
    component TEXT NOT NULL,
    UNIQUE (name, en, de, shape, component)
);

CREATE TABLE findings (
    record INTEGER NOT NULL,
    position INTEGER NOT NULL,
    rule INTEGER NOT NULL,
    severity TEXT NOT NULL,
    focus TEXT NOT NULL,
    property TEXT NOT NULL,
    value TEXT NOT NULL,
    repaired INTEGER NOT NULL,
    after TEXT NOT NULL,
    details TEXT NOT NULL DEFAULT '',  -- the finding's other fields, as JSON
    PRIMARY KEY (record, position)
) WITHOUT ROWID;
CREATE INDEX findings_by_rule ON findings (rule);

-- Subjects that were described once and are no longer: they answer 410.
CREATE TABLE tombstones (subject TEXT PRIMARY KEY) WITHOUT ROWID;

-- The subjects that an external store has yet to be sent. "_:" stands for the statements of the
-- ontology that have blank nodes. With an external store, `meta` has the key `external`.
CREATE TABLE outbox (subject TEXT PRIMARY KEY) WITHOUT ROWID;

-- The statements, as N-Triples, that an external store would not take.
CREATE TABLE refusals (subject TEXT NOT NULL, statement TEXT NOT NULL, cause TEXT NOT NULL);
CREATE INDEX refusals_by_subject ON refusals (subject);

-- Derived tables. All that follow are worked out from those above, and a release may change them
-- with no new format: see derived_tables.py.

-- topic: kind, profile, property, finding ("<rule id> <severity> <repaired>") or state.
CREATE TABLE tallies (
    dataset TEXT NOT NULL,
    topic TEXT NOT NULL,
    name TEXT NOT NULL,
    records INTEGER NOT NULL,
    occurrences INTEGER NOT NULL,
    PRIMARY KEY (dataset, topic, name)
) WITHOUT ROWID;

-- The filmography: see filmography/.

-- Each IRI that a node is made of, or whose name a node may need.
CREATE TABLE members (
    subject TEXT PRIMARY KEY,
    kind TEXT NOT NULL,     -- as in `descriptions`; or video, or item for a print that is no object
    role TEXT NOT NULL,     -- for a work or an object: film, series, copy or object
    node TEXT NOT NULL,
    anchor TEXT NOT NULL,   -- a copy's work, a place's country, or a concept's genre
    wording TEXT NOT NULL   -- its labels, one a line
) WITHOUT ROWID;
CREATE INDEX members_by_node ON members (node) WHERE node != subject;

-- The links that decide what a subject is and belongs to. The relations are in relations.py.
CREATE TABLE ties (
    subject TEXT NOT NULL,
    relation TEXT NOT NULL,
    other TEXT NOT NULL,
    PRIMARY KEY (subject, relation, other)
) WITHOUT ROWID;
CREATE INDEX ties_by_other ON ties (other);

-- What a film or an object tells of something that it links to: a name that came as text, another
-- IRI, a kind, or that a country or a genre is in use.
CREATE TABLE claims (
    target TEXT NOT NULL,
    claim TEXT NOT NULL,
    node TEXT NOT NULL,
    PRIMARY KEY (target, claim, node)
) WITHOUT ROWID;

-- `body` is a Node as JSON. A video that is a film has a row as each.
CREATE TABLE nodes (
    subject TEXT NOT NULL,
    is_object INTEGER NOT NULL,
    kind TEXT NOT NULL,
    body TEXT NOT NULL,
    UNIQUE (subject, is_object)
);

-- The index: see index/.

-- The columns are those of index/cards.py.
CREATE TABLE cards (
    id INTEGER PRIMARY KEY,
    subject TEXT NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    labels TEXT NOT NULL,
    dates TEXT NOT NULL,
    byline TEXT NOT NULL,
    media TEXT NOT NULL,
    picture TEXT NOT NULL,
    rank INTEGER,
    position TEXT NOT NULL,
    lists TEXT NOT NULL
);

-- What each searched card is found and sorted by. The columns are those of index/entries.py.
CREATE TABLE entries (
    id INTEGER PRIMARY KEY,
    rank INTEGER NOT NULL,
    sort TEXT NOT NULL,
    year INTEGER NOT NULL,
    facets TEXT NOT NULL,
    keys TEXT NOT NULL,
    film TEXT NOT NULL,
    agent TEXT NOT NULL,
    other TEXT NOT NULL,
    credits TEXT NOT NULL,
    words TEXT NOT NULL
);
CREATE INDEX entries_by_rank ON entries (rank, sort);
CREATE INDEX entries_by_name ON entries (sort, year);
CREATE INDEX entries_by_year ON entries (year, sort);
CREATE VIRTUAL TABLE card_words USING fts5 (
    film, agent, other, credits, words, content = entries, content_rowid = id,
    tokenize = ascii, detail = column, columnsize = 0, prefix = '2 3'
);
-- Whole names and identifiers.
CREATE TABLE entry_keys (
    key TEXT NOT NULL,
    entry INTEGER NOT NULL,
    PRIMARY KEY (key, entry)
) WITHOUT ROWID;

-- `cards` has one bit for each card's id, in zlib.
CREATE TABLE facets (
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    count INTEGER NOT NULL,
    cards BLOB NOT NULL,
    UNIQUE (name, value)
);
CREATE INDEX facets_by_count ON facets (name, count);

-- What links to a target by one property, in the order in which pages list it.
CREATE TABLE lists (
    id INTEGER PRIMARY KEY,
    target TEXT NOT NULL,
    property TEXT NOT NULL,
    length INTEGER NOT NULL,
    UNIQUE (target, property)
);
CREATE TABLE listed (
    list INTEGER NOT NULL,
    position TEXT NOT NULL,
    card INTEGER NOT NULL,
    PRIMARY KEY (list, position, card)
) WITHOUT ROWID;
