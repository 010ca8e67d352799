//! Where shared work runs: on rayon's threads with the feature `parallel`, except in WebAssembly, and otherwise on the caller's.

std::cfg_select! {
    all(feature = "parallel", not(target_family = "wasm")) => {
        mod pooled;
        pub use pooled::*;
    }
    _ => {
        mod single;
        pub use single::*;
    }
}
