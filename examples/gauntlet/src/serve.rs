//! A plant as a runner, of which filterduel sees only the answers.

use std::collections::HashMap;

use filterduel::{Error, Result};
use serde_json::{Value, json};

use crate::plants::{Fault, PLANTS, Planted};

/// Answers requests on standard input until it ends.
pub fn serve(name: &str) -> Result<()> {
    let plant = PLANTS.iter().find(|(own, _)| *own == name);
    let (_, fault) = plant.ok_or_else(|| Error::unknown("plant", name, PLANTS.map(|it| it.0)))?;
    let mut filters = HashMap::new();
    for line in std::io::stdin().lines() {
        let request =
            serde_json::from_str(&line.map_err(Error::failed)?).map_err(Error::invalid)?;
        let reply = answer(&request, *fault, &mut filters);
        println!(
            "{}",
            reply.ok_or_else(|| Error::invalid("a malformed request"))?
        );
    }
    Ok(())
}

fn answer(request: &Value, fault: Fault, filters: &mut HashMap<u64, Planted>) -> Option<Value> {
    let bytes = |text: &Value| hex::decode(text.as_str()?).ok();
    let (operation, id) = (request["op"].as_str()?, request["id"].as_u64());
    match operation {
        "hello" => return Some(json!({"can": ["insert"]})),
        "drop" => return filters.remove(&id?).map(|_| json!({})),
        "build" => {
            let (capacity, rate) = (request["n"].as_u64()? as usize, request["fpr"].as_f64()?);
            let key = *bytes(&request["seed"])?.first_chunk()?;
            filters.insert(id?, Planted::new(fault, capacity, rate, key));
        }
        _ => {}
    }
    let filter = filters.get_mut(&id?)?;
    let apply = |item| match operation {
        "query" => Some(filter.contains(&bytes(item)?)),
        _ => Some(filter.insert(&bytes(item)?)),
    };
    let answers: Option<Vec<bool>> = request["items"].as_array()?.iter().map(apply).collect();
    Some(json!({"answers": answers?}))
}
