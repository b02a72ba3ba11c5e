# Short names for cargo commands; `just` itself is optional.

build:
    cargo build --release

test:
    cargo xtask test

lint:
    cargo xtask lint

solve *arguments:
    cargo run --release -- solve {{arguments}}

reproduce *arguments:
    cargo xtask reproduce {{arguments}}

bench *arguments:
    cargo xtask bench {{arguments}}
