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
