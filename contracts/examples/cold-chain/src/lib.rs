//! A cold chain. Sensors record readings with no coordination, and delivery seals the shipment's record.
//!
//! Readings are members of a set, so a sensor can send one twice but can never take one back.

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use orderless_sdk::{Key, prelude::*};

/// Temperature readings for shipments, with an alarm for each reading out of range. Temperatures are in tenths
/// of a degree Celsius.
#[derive(State)]
pub struct ColdChain {
    shipments: AgreedMap<String, Terms>,
    logs: Scoped<Log>,
}

#[derive(State)]
struct Log {
    readings: Set<Reading>,
    alarms: Set<Reading>,
}

#[data]
struct Terms {
    shipper: ClientId,
    sensors: BTreeSet<ClientId>,
    lowest: i16,
    highest: i16,
}

/// One measurement.
#[data]
pub struct Reading {
    pub at: Time,
    pub temperature: i16,
    pub sensor: ClientId,
}

/// The time comes first, so readings are listed in order of time.
impl Key for Reading {
    fn to_key(&self) -> Blob {
        Blob([self.at.to_key().0, self.temperature.to_key().0, self.sensor.to_key().0].concat())
    }

    fn from_key(bytes: &[u8]) -> Option<Self> {
        let (at, rest) = bytes.split_at_checked(size_of::<u64>())?;
        let (temperature, sensor) = rest.split_at_checked(size_of::<i16>())?;
        Some(Self {
            at: Key::from_key(at)?,
            temperature: Key::from_key(temperature)?,
            sensor: Key::from_key(sensor)?,
        })
    }
}

/// A shipment's record so far.
#[data]
pub struct Report {
    pub readings: u64,
    pub alarms: u64,
    pub first_alarm: Option<Reading>,
    /// Whether the record can no longer change.
    pub r#final: bool,
}

/// A reading was out of range.
#[event]
pub struct Alarm {
    pub shipment: String,
    pub reading: Reading,
}

#[derive(Debug, Refuse)]
pub enum Error {
    #[error("there is already a shipment {shipment:?}: choose another name")]
    ShipmentExists { shipment: String },
    #[error("there is no shipment {shipment:?}; the shipments are: {shipments}")]
    UnknownShipment { shipment: String, shipments: Names },
    #[error("lowest is above highest, so every reading would raise an alarm")]
    EmptyRange,
    #[error("{sensor} is not a sensor of {shipment:?}")]
    UnknownSensor { shipment: String, sensor: ClientId },
    #[error("only {shipper}, who shipped it, can mark it delivered")]
    NotShipper { shipper: ClientId },
}

#[contract(events(Alarm))]
impl ColdChain {
    /// Starts a shipment with its sensors and the range that it must stay in.
    pub fn ship(
        &self,
        ordered: &mut Ordered,
        shipment: String,
        sensors: BTreeSet<ClientId>,
        lowest: i16,
        highest: i16,
    ) -> Result<(), Refusal> {
        Names::check("shipment", &shipment)?;
        ensure!(!self.shipments.contains(ordered, &shipment), Error::ShipmentExists { shipment });
        ensure!(lowest <= highest, Error::EmptyRange);
        self.shipments.insert(
            ordered,
            &shipment,
            &Terms { shipper: ordered.client(), sensors, lowest, highest },
        );
        Ok(())
    }

    /// Records a reading by the calling sensor, and says whether it raised an alarm.
    pub fn record(
        &self,
        call: &mut Call,
        shipment: String,
        at: Time,
        temperature: i16,
    ) -> Result<bool, Error> {
        let terms = self.terms(call, &shipment)?;
        let sensor = call.client();
        ensure!(terms.sensors.contains(&sensor), Error::UnknownSensor { shipment, sensor });
        let log = self.logs.at(&shipment);
        let reading = Reading { at, temperature, sensor };
        log.readings.insert(call, &reading);
        let is_alarm = !(terms.lowest..=terms.highest).contains(&temperature);
        if is_alarm {
            log.alarms.insert(call, &reading);
            call.emit(Alarm { shipment, reading });
        }
        Ok(is_alarm)
    }

    /// Ends a shipment and fixes its record.
    pub fn deliver(&self, ordered: &mut Ordered, shipment: String) -> Result<(), Error> {
        let Terms { shipper, .. } = self.terms(ordered, &shipment)?;
        ensure!(ordered.client() == shipper, Error::NotShipper { shipper });
        self.logs.seal(ordered, &shipment);
        Ok(())
    }

    /// The final report, which the organisations sign.
    pub fn outcome(&self, seal: &mut Seal, shipment: String) -> Report {
        self.summarise(seal, &shipment, true)
    }

    /// How many readings and alarms a shipment has.
    pub fn report(&self, query: &Query, shipment: String) -> Result<Report, Error> {
        self.terms(query, &shipment)?;
        Ok(self.summarise(query, &shipment, self.logs.is_final(query, &shipment)))
    }

    /// A shipment's readings in order of time.
    pub fn readings(
        &self,
        query: &Query,
        shipment: String,
        /// List only those out of range.
        alarms: Option<bool>,
        after: Option<Reading>,
        limit: Option<u32>,
    ) -> Result<Page<Reading, Reading>, Error> {
        self.terms(query, &shipment)?;
        let log = self.logs.at(&shipment);
        let listed = if alarms == Some(true) { log.alarms } else { log.readings };
        Ok(Page::of(listed.iter(query, after).map(|reading| (reading, ())), limit, |reading, ()| reading))
    }

    fn terms(&self, context: &impl Context, shipment: &str) -> Result<Terms, Error> {
        self.shipments.get(context, shipment).ok_or_else(|| Error::UnknownShipment {
            shipment: shipment.into(),
            shipments: self.shipments.iter(context, None).map(|(name, _)| name).collect(),
        })
    }

    fn summarise(&self, context: &impl ReadsCrdts, shipment: &str, is_final: bool) -> Report {
        let Log { readings, alarms } = self.logs.at(shipment);
        let first_alarm = alarms.iter(context, None).next();
        Report {
            readings: readings.len(context),
            alarms: alarms.len(context),
            first_alarm,
            r#final: is_final,
        }
    }
}
