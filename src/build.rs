//! Keeps the section from which cargo-pgrx reads the install script. cargo-pgrx would ask for this
//! with a flag for every crate, and so compile all the dependencies a second time after `cargo test`.

fn main() {
    println!("cargo::rerun-if-changed=src/build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,--no-gc-sections");
    }
}
