//! The Orderless protocol as plain synchronous code.
