use curve25519_dalek::constants::{ED25519_BASEPOINT_POINT, EIGHT_TORSION};
use curve25519_dalek::edwards::CompressedEdwardsY;

use super::*;
use crate::error::Error;

#[test]
fn points_outside_the_subgroup_are_refused() {
    let good = EdwardsPoint::mul_base(&random_scalar(&mut rand::rng()));
    assert_eq!(Point::from_bytes(&good.compress().0), Ok(Point::new(good)));
    for torsion in &EIGHT_TORSION[1..] {
        assert_eq!(Point::from_bytes(&torsion.compress().0), Err(Error::Point));
        assert_eq!(Point::from_bytes(&(good + torsion).compress().0), Err(Error::Point));
    }
    let identity = Point::from_bytes(&EIGHT_TORSION[0].compress().0).unwrap();
    assert_eq!(identity.not_identity(), Err(Error::Point));
}

#[test]
fn a_point_has_one_encoding() {
    let mut second_encodings = 0;
    for (middle, top) in [(0, 0), (0, 0x80), (0xff, 0x7f), (0xff, 0xff)] {
        for low in 0..=u8::MAX {
            let mut bytes = [middle; 32];
            bytes[0] = low;
            bytes[31] = top;
            let again = CompressedEdwardsY(bytes).decompress().map(|point| point.compress().0);
            assert_eq!(Point::from_checked_bytes(&bytes).is_ok(), again == Some(bytes));
            second_encodings += usize::from(again.is_some_and(|again| again != bytes));
        }
    }
    // All that ZIP 215 takes and we do not.
    assert_eq!(second_encodings, 26);
}

#[test]
fn a_point_has_one_text() {
    let text = "6666666666666666666666666666666666666666666666666666666666666658";
    assert_eq!(Point::new(ED25519_BASEPOINT_POINT).to_string(), text);
    let other = Point::new(EdwardsPoint::mul_base(&Scalar::from(2u8)));
    assert_eq!(Point::from_text(&other.to_string()), Ok(other));
    for bad in [&other.to_string().to_uppercase(), &text[2..], &format!("00{text}"), ""] {
        assert_eq!(Point::from_text(bad), Err(Error::Point));
    }
}

#[test]
fn a_scalar_has_one_text_and_one_encoding() {
    let order = "7237005577332262213973186563042994240857116359379907606001950938285454250989";
    let greatest = "7237005577332262213973186563042994240857116359379907606001950938285454250988";
    let ten_to_19 = Scalar::from(10u64.pow(19));
    for (scalar, text) in [(Scalar::ZERO, "0"), (ten_to_19, "10000000000000000000"), (-Scalar::ONE, greatest)]
    {
        assert_eq!(scalar_text(&scalar), text);
        assert_eq!(scalar_from_text(text), Ok(scalar));
    }
    for bad in [order, "", "01", "-1", "+1", "1 ", "0x1", &"9".repeat(77)] {
        assert_eq!(scalar_from_text(bad), Err(Error::Scalar));
    }
    let mut order = (-Scalar::ONE).to_bytes();
    order[0] += 1;
    assert_eq!(scalar_from_bytes(&order), Err(Error::Scalar));
}

#[test]
fn numbers_come_back_out_of_their_point() {
    for values in [vec![0], vec![2, 0, 1], (1..=30).collect(), vec![0xff; 30]] {
        let point = Point::from_bytes(&embed(&values).unwrap().compress().0).unwrap();
        assert_eq!(extract(&point, values.len()), values);
    }
    assert!(embed(&[0; 31]).is_err());
}
