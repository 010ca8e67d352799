//! Searches of hard tables, whose cost follows the roots that are wanted.
