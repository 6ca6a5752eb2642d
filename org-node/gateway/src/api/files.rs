//! What a query string says of a spreadsheet in the body.

use orderless_sheet::{Encoding, numbers::Mark};

use crate::problem::Problem;

pub(crate) fn encoding(label: Option<&str>) -> Result<Option<&'static Encoding>, Problem> {
    let encoding = label.map(orderless_sheet::encoding).transpose();
    encoding.map_err(|cure| Problem::bad_request(format!("encoding: {cure}")))
}

pub(crate) fn decimal(mark: Option<&str>) -> Result<Option<Mark>, Problem> {
    match mark {
        None => Ok(None),
        Some("point") => Ok(Some(Mark::Point)),
        Some("comma") => Ok(Some(Mark::Comma)),
        Some(_) => Err(Problem::bad_request("decimal: it is point or comma")),
    }
}
