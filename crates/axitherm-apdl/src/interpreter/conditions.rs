//! The conditions of `*IF` and `*ELSEIF`.

use axitherm_analysis::Value;

use crate::commands::run::Run;
use crate::fault::{Res, bad};
use crate::text::fields::Fields;
use crate::text::script::Call;

/// Whether the condition of an `*IF` holds, and what is then to be done.
pub(super) fn condition(run: &Run, call: &Call) -> Res<(bool, String)> {
    let first = comparison(run, call, 1)?;
    let link = run.label(call, 4);
    let holds = match link.as_str() {
        "AND" => first & comparison(run, call, 5)?,
        "OR" => first | comparison(run, call, 5)?,
        "XOR" => first ^ comparison(run, call, 5)?,
        _ => return Ok((first, link)),
    };
    Ok((holds, run.label(call, 8)))
}

fn comparison(run: &Run, call: &Call, first: usize) -> Res<bool> {
    /// ANSYS's own tolerance.
    const NEAR: f64 = 1e-10;
    let side = |index| run.value(call, index).map(|value| value.unwrap_or(Value::Number(0.0)));
    Ok(match (side(first)?, run.label(call, first + 1).as_str(), side(first + 2)?) {
        (Value::Number(a), operator, Value::Number(b)) => match operator {
            "EQ" => (a - b).abs() <= NEAR,
            "NE" => (a - b).abs() > NEAR,
            "LT" => a < b - NEAR,
            "GT" => a > b + NEAR,
            "LE" => a <= b + NEAR,
            "GE" => a >= b - NEAR,
            "ABLT" => a.abs() < b.abs(),
            "ABGT" => a.abs() > b.abs(),
            _ => return bad(format!("`{operator}` is none of EQ, NE, LT, GT, LE, GE, ABLT and ABGT")),
        },
        (a, operator @ ("EQ" | "NE"), b) => {
            (a.to_string().trim_end() == b.to_string().trim_end()) == (operator == "EQ")
        }
        _ => return bad("texts can be compared only by EQ and NE"),
    })
}
