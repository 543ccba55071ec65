//! Sets `Py_GIL_DISABLED` in a build for free-threaded Python.

fn main() {
    pyo3_build_config::use_pyo3_cfgs();
}
