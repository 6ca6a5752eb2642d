//! An entry of `trusted_proxies`.

use std::net::IpAddr;

use serde::Deserialize;

/// One address or a range of them, such as `10.0.0.0/8`. IPv4 is held in its IPv6 form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Subnet {
    start: u128,
    host_bits: u32,
}

impl TryFrom<String> for Subnet {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let unfit = || format!("{text:?} is not an IP address, or a range such as \"10.0.0.0/8\"");
        let (address, prefix) = match text.split_once('/') {
            Some((address, prefix)) => (address, Some(prefix.parse::<u32>().map_err(|_| unfit())?)),
            None => (text.as_str(), None),
        };
        let address: IpAddr = address.parse().map_err(|_| unfit())?;
        let length: u32 = if address.is_ipv4() { 32 } else { 128 };
        let host_bits = length.checked_sub(prefix.unwrap_or(length)).ok_or_else(unfit)?;
        if host_bits == length {
            return Err(format!(
                "{text:?} would let every client choose its address; list only your proxies"
            ));
        }
        Ok(Self { start: bits(address), host_bits })
    }
}

impl Subnet {
    pub fn contains(self, address: IpAddr) -> bool {
        bits(address) >> self.host_bits == self.start >> self.host_bits
    }
}

fn bits(address: IpAddr) -> u128 {
    match address {
        IpAddr::V4(address) => address.to_ipv6_mapped().to_bits(),
        IpAddr::V6(address) => address.to_bits(),
    }
}
