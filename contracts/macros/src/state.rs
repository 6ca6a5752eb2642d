//! `#[derive(State)]`: gives each field its place, and passes on what all the fields allow.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{DeriveInput, spanned::Spanned};

use crate::syntax::{documentation, named_fields, plain};

pub fn expand(item: &DeriveInput) -> syn::Result<TokenStream> {
    let fields = named_fields(item, "state is a struct with named fields and no type parameters")?;
    let name = &item.ident;
    let description = documentation(&item.attrs);
    let types: Vec<_> = fields.iter().map(|(_, field)| &field.ty).collect();
    let placed = fields.iter().map(|(name, field)| {
        let key = plain(name);
        let kind = &field.ty;
        quote_spanned!(kind.span()=> #name: <#kind as ::orderless_sdk::State>::placed(place.field(#key)))
    });
    // With `for<'any>`, a bound that does not hold switches the impl off instead of being an error.
    Ok(quote! {
        impl ::orderless_sdk::State for #name {
            const DESCRIPTION: &'static str = #description;

            fn placed(place: ::orderless_sdk::__private::Place) -> Self {
                Self { #(#placed),* }
            }
        }
        impl ::orderless_sdk::Nestable for #name where #(for<'any> #types: ::orderless_sdk::Nestable),* {}
        impl ::orderless_sdk::Removable for #name where #(for<'any> #types: ::orderless_sdk::Removable),* {}
    })
}
