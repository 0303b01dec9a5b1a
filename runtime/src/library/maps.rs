//! Maps.

use crate::heap::{ANY, Array, Borrowed, Shared};
use crate::value::Value;
use crate::value::map::Map;

type MapArgument = Borrowed<Shared<Map>>;

/// `entries` holds a key, its value, the next key, and so on.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_map(entries: Borrowed<Array>) -> Shared<Map> {
    let mut map = Map::default();
    (0..entries.len() / 2)
        .for_each(|entry| map.insert(&entries.get(2 * entry), entries.get(2 * entry + 1)));
    Shared::new(map)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_map_length(map: MapArgument) -> i64 {
    map.len() as i64
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_map_has(map: MapArgument, key: &Value) -> bool {
    !key.is_none() && map.position(key).is_some()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_map_get(map: MapArgument, key: &Value) -> Value {
    map.entry(key).1.clone()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_map_set(mut map: Shared<Map>, key: &Value, value: &Value) -> Shared<Map> {
    map.make_mut().insert(key, value.clone());
    map
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_map_push(mut map: Shared<Map>, value: &Value) -> Shared<Map> {
    map.make_mut().push(value.clone());
    map
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_map_remove(mut map: Shared<Map>, key: &Value) -> Shared<Map> {
    if map.position(key).is_some() {
        map.make_mut().remove(key);
    }
    map
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_map_keys(map: MapArgument) -> Array {
    Array::from_values(&ANY, &[map.len()], map.entries().map(|(key, _)| key.clone()))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_map_values(map: MapArgument) -> Array {
    Array::from_values(&ANY, &[map.len()], map.entries().map(|(_, value)| value.clone()))
}
