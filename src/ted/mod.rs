//! Edit distance and mapping between ordered forests.
