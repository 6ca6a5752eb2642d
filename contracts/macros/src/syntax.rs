//! Reading names, doc comments and fields, for all the macros.

use heck::ToSnakeCase;
use syn::{Attribute, Data, DeriveInput, Expr, ExprLit, Field, Fields, Ident, Lit, Meta, ext::IdentExt};

/// The name as others see it: `r#final` is `final`.
pub fn plain(name: &Ident) -> String {
    name.unraw().to_string()
}

pub fn snake(name: &Ident) -> String {
    plain(name).to_snake_case()
}

/// The doc comment, with each paragraph on one line.
pub fn documentation(attributes: &[Attribute]) -> String {
    let lines = attributes.iter().filter_map(|attribute| match &attribute.meta {
        Meta::NameValue(pair) if pair.path.is_ident("doc") => match &pair.value {
            Expr::Lit(ExprLit { lit: Lit::Str(line), .. }) => Some(line.value().trim().to_owned()),
            _ => None,
        },
        _ => None,
    });
    let lines: Vec<String> = lines.collect();
    let paragraphs = lines.split(String::is_empty).filter(|lines| !lines.is_empty());
    paragraphs.map(|lines| lines.join(" ")).collect::<Vec<_>>().join("\n\n")
}

/// The fields of a struct with named fields and no type parameters. Anything else gets `advice`.
pub fn named_fields<'a>(item: &'a DeriveInput, advice: &str) -> syn::Result<Vec<(&'a Ident, &'a Field)>> {
    match &item.data {
        Data::Struct(data)
            if item.generics.params.is_empty() && !matches!(data.fields, Fields::Unnamed(_)) =>
        {
            Ok(data.fields.iter().filter_map(|field| Some((field.ident.as_ref()?, field))).collect())
        }
        _ => Err(syn::Error::new(item.ident.span(), advice)),
    }
}
