# shellcheck shell=bash disable=SC2034,SC2154 # It shares its variables with `serve`.
part=$home/packages

download() {
    pip install --no-compile --target "$work/packages" pyarrow==26.0.1 duckdb==2.0.1 xxhash==3.6.0
    mv "$work/packages" "$home"
}
