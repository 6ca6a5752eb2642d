//! Schemas of the protocol's own files, which answers carry as they are.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};

macro_rules! shape {
    ($name:ident, |$generator:pat_param| $description:literal, {$($field:literal: $schema:tt),* $(,)?}
     $(, optional {$($optional:literal: $optional_schema:tt),* $(,)?})?) => {
        pub(crate) enum $name {}

        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema($generator: &mut SchemaGenerator) -> Schema {
                json_schema!({
                    "description": $description,
                    "type": "object",
                    "properties": {$($field: $schema,)* $($($optional: $optional_schema,)*)?},
                    "required": [$($field),*],
                })
            }
        }
    };
}

shape!(SignedHeader, |_| "A block's header, and its organisation's signature.", {
    "header": {"type": "object", "required": ["org", "ledger", "height", "previous", "root"]},
    "signature": {"type": "string"},
});

shape!(Receipt, |generator| "One organisation's proof that an entry is in one of its blocks.", {
    "signed": (generator.subschema_for::<SignedHeader>()),
    "entry": {"type": "object", "required": ["id", "verdict"]},
    "index": {"type": "integer"},
    "path": {"type": "array", "items": {"type": "string"}},
});

shape!(Proof, |generator| "A receipt file or a result certificate, as `orderless receipt verify` reads it.", {
    "format": {"type": "integer"},
    "network": {"type": "string"},
    "claim": {"type": "object"},
    "receipts": {"type": "array", "items": generator.subschema_for::<Receipt>()},
    "amendments": {"type": "array"},
}, optional {
    "uncounted": {"type": "array", "items": {"type": "object", "required": ["fate", "inclusion"]}},
    "anchors": {"type": "array", "items": {"type": "object", "required": ["org", "epoch", "signature"]}},
});

shape!(NetworkFile, |_| "The network's first configuration and its amendments.", {
    "format": {"type": "integer"},
    "genesis": {"type": "object"},
    "amendments": {"type": "array"},
});

shape!(ElectionEvidence, |_| "A secret election's roll, encrypted ballots and count. Bytes are in hex.", {
    "roll": {"type": "array", "items": {"type": "object", "required": ["voter", "entry"]}},
    "ballots": {"type": "array", "items": {"type": "object", "required": ["voter", "clock", "content", "signature"]}},
    "shuffles": {"type": "array", "items": {"type": "object", "required": ["org", "bytes"]}},
    "decryptions": {"type": "array", "items": {"type": "object", "required": ["org", "bytes"]}},
});

shape!(ElectionDefinition, |_| "An election's file. Times are as people type them, and a choice may be a plain name.", {
    "questions": {"type": "array", "items": {"type": "object", "required": ["method"], "properties": {
        "id": {"type": "string"},
        "title": {"type": "string"},
        "description": {"type": "string"},
        "method": {"enum": ["plurality", "approval", "motion", "irv", "stv", "meek", "ranked-pairs"]},
        "seats": {"type": "integer", "minimum": 1},
        "marks": {"type": "integer", "minimum": 1},
        "choices": {"type": "array", "items": {"type": ["string", "object"], "required": ["name"], "properties": {
            "name": {"type": "string"},
            "description": {"type": "string"},
        }}},
        "motion": {"type": "object", "properties": {
            "threshold": {"type": "string"},
            "base": {"enum": ["voting", "present", "electorate"]},
            "quorum": {"type": ["string", "integer"]},
        }},
    }}},
}, optional {
    "election": {"type": "string", "description": "Its name, which a new election must have."},
    "title": {"type": "string"},
    "description": {"type": "string"},
    "contact": {"type": "string"},
    "language": {"enum": ["en", "fr", "de", "es"]},
    "zone": {"type": "string"},
    "opens_at": {"type": "string"},
    "closes_at": {"type": "string"},
    "early_close": {"type": "boolean"},
    "secret": {"type": "boolean", "default": true},
    "secrecy": {"type": "object", "properties": {
        "threshold": {"type": "integer"},
        "least_turnout": {"type": "integer"},
        "free_changes": {"type": "integer"},
    }},
    "ties": {"enum": ["lot", "listed"]},
    "officers": {"type": "array", "items": {"type": "string"}},
});
