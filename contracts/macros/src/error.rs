//! `#[derive(Refuse)]`: a code and a message for each variant of an error type.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error, Fields, LitStr};

use crate::syntax::snake;

pub fn expand(item: &DeriveInput) -> syn::Result<TokenStream> {
    let name = &item.ident;
    let Data::Enum(data) = &item.data else {
        return Err(Error::new(name.span(), "an error type is an enum, with one variant for each code"));
    };
    let mut messages = Vec::new();
    let mut codes = Vec::new();
    for variant in &data.variants {
        let case = &variant.ident;
        let code = match variant.attrs.iter().find(|attribute| attribute.path().is_ident("code")) {
            Some(attribute) => attribute.parse_args::<LitStr>()?.value(),
            None => snake(&variant.ident),
        };
        if matches!(variant.fields, Fields::Unnamed(_)) {
            return Err(Error::new(
                case.span(),
                "name this variant's fields, so that its message can use them",
            ));
        }
        let attribute = variant.attrs.iter().find(|attribute| attribute.path().is_ident("error"));
        let missing = || Error::new(case.span(), "add #[error(\"what went wrong and what to do\")]");
        let message: LitStr = attribute.ok_or_else(missing)?.parse_args()?;
        let fields = variant.fields.iter().map(|field| &field.ident);
        messages.push(quote!(Self::#case { #(#fields),* } => ::std::write!(formatter, #message)));
        codes.push(quote!(#name::#case { .. } => #code));
    }
    Ok(quote! {
        impl ::std::fmt::Display for #name {
            #[allow(unused_variables)]
            fn fmt(&self, formatter: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                match self { #(#messages),* }
            }
        }

        impl ::std::convert::From<#name> for ::orderless_sdk::Refusal {
            fn from(error: #name) -> Self {
                Self::new(match error { #(#codes),* }, ::std::string::ToString::to_string(&error))
            }
        }
    })
}
