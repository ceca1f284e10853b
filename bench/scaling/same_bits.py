"""Usage: same_bits.py A.h5 B.h5. Fails unless every variable has the same bits in both."""

import sys

import h5py


def contents(path: str) -> dict[str, object]:
    with h5py.File(path) as file:
        return {name: data[()].tolist() if data.dtype.hasobject else data[()].tobytes()
                for name, data in file.items() if isinstance(data, h5py.Dataset)}


def main(*paths: str) -> None:
    first, second = map(contents, paths)
    differing = sorted(name for name in first | second if first.get(name) != second.get(name))
    if differing:
        sys.exit(f"{' and '.join(paths)} differ in {', '.join(differing)}")
    print(f"{' and '.join(paths)} have the same bits in all {len(first)} variables")


if __name__ == "__main__":
    main(*sys.argv[1:])
