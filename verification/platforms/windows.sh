#!/usr/bin/env bash
# Run the README's commands and the tests under Windows's own Python, on Linux, through Wine.
#
#     verification/platforms/windows.sh FOLDER [--tests-only] [ARGUMENT FOR PYTEST]...
#
# The first run builds a Python, a set of wheels and a Wine prefix in FOLDER, and later runs use
# them again. Each run works on a fresh copy of this checkout, uncommitted changes included, and
# writes nothing outside FOLDER. Without arguments for pytest, it runs all the tests on every core.
#
# It needs git, GNU ld, wine (64-bit), micromamba, and a python3 with pip. Wine is not Windows: it
# has no PowerShell, so cmd runs the commands, and it does not enforce Windows's file permissions.
set -euo pipefail

if [[ $# -eq 0 || $1 == -* ]]; then
    echo "usage: $0 FOLDER [--tests-only] [ARGUMENT FOR PYTEST]..." >&2
    exit 2
fi
checkout=$(cd "$(dirname "$0")/../.." && pwd)
folder=$(mkdir -p "$1" && cd "$1" && pwd)
windows_folder=Z:${folder//\//\\}
copy=$folder/bffref-copy
shift
tests_only=false
if [[ ${1:-} == --tests-only ]]; then
    tests_only=true
    shift
fi
if [[ $# -eq 0 ]]; then
    set -- -n auto
fi

export WINEPREFIX=$folder/wine WINEARCH=win64 WINEDEBUG=-all
# Wine's own C runtime lacks functions that NumPy calls, so Python uses the one that it comes with.
# The other settings stop Wine from offering to download .NET and a browser, or to debug a crash.
export WINEDLLOVERRIDES="ucrtbase=n,b;mscoree=;mshtml=;winedbg.exe="
# This stands in for activating the virtual environment, and lets Python find its libraries.
export WINEPATH="Z:$copy/.venv/Scripts;Z:$folder/python;Z:$folder/python/Library/bin"
unset PYTHONPATH PYTHONHOME VIRTUAL_ENV

# Under Wine, Python cannot start unless its standard streams are pipes. Its pip installs only from
# the wheels that this machine's pip has downloaded, so it needs no network settings of its own.
on_windows() {
    : | PIP_NO_INDEX=1 PIP_FIND_LINKS="Z:$folder/wheels" wine "$@" 2>&1 | cat
}

build_python() {
    rm -rf "$folder/python"
    micromamba create --quiet --yes --prefix "$folder/python" --platform win-64 \
        --override-channels --channel conda-forge python=3.12
    # micromamba lays pip out as for Linux, in a "lib" that would hide Windows's "Lib".
    rm -rf "$folder/python/lib" "$folder/python/bin"
    # Wine cannot answer this module's queries. Without it, `platform` asks in an older way.
    rm "$folder/python/DLLs/_wmi.pyd"
    # Wine 8 lacks CopyFile2, which `shutil.copy2` uses only where it is said to exist.
    sed -i 's/hasattr(_winapi, "CopyFile2")/False/' "$folder/python/Lib/shutil.py"
    # Wine 8 also lacks the library in which Polars looks for random bytes. This one only forwards
    # the call to an older function that does the same.
    printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$folder/python/prng.def"
    ld -m i386pep --shared --entry 0 -o "$folder/python/bcryptprimitives.dll" \
        "$folder/python/prng.def"
    on_windows wineboot --init
    on_windows winecfg -v win10
    touch "$folder/python/ready"
}

download_wheels() {
    rm -rf "$folder/wheels"
    # pip judges a dependency's conditions by this machine, so those for Windows alone are named.
    # hatchling and editables build the project. NumPy is held back because, under Wine, the Haswell
    # kernel of the OpenBLAS in its 2.5.5 crashes in a plain matrix product.
    python3 -m pip download --quiet --dest "$folder/wheels" --only-binary :all: \
        --platform win_amd64 --python-version 3.12 \
        "$copy[test]" colorama tzdata hatchling editables "numpy<2.5"
    cp "$copy/pyproject.toml" "$folder/wheels/downloaded-for.toml"
}

copy_checkout() {
    mkdir -p "$copy"
    find "$copy" -mindepth 1 -maxdepth 1 ! -name .venv -exec rm -rf {} +
    git -C "$checkout" ls-files -z --cached --others --exclude-standard |
        tar -C "$checkout" --null --files-from - --ignore-failed-read -c | tar -C "$copy" -x
}

# The README has two lines for PowerShell. The first draws a plot, and the second runs the tests.
# This prints the commands of the line with the given number.
powershell_commands() {
    sed -n '/^```powershell/,/^```$/p' README.md | grep -v '^```' | sed -n "$1p" | sed 's/; /\n/g'
}

# These stand either alone on a line, or in the last column of a table.
bffref_commands() {
    sed -n -e '/^bffref [a-z]* .*-\|^bffref \(errata\|derive\|check\)/p' -e 's/^|.*| `\(bffref .*\)` |$/\1/p' README.md
}

# Run each line of standard input as it is written, and stop at the first that fails.
run_commands() {
    local command status count=0
    while IFS= read -r command; do
        echo "> $command"
        # conda-forge's Python has no launcher named py.
        printf '@%s\r\n@exit %%errorlevel%%\r\n' "${command/#py /"\"$windows_folder\\python\\python.exe\" "}" \
            >"$folder/command.bat"
        status=0
        on_windows cmd /c "$windows_folder\\command.bat" >"$folder/command.log" || status=$?
        # The README's example of a check is one that fails, with the status 1.
        if [[ $command == "bffref check "* && $status -eq 1 ]]; then
            grep -q FAIL "$folder/command.log" && status=0
        fi
        if [[ $status -ne 0 ]]; then
            cat "$folder/command.log"
            echo "That command ended with the status $status." >&2
            exit 1
        fi
        count=$((count + 1))
    done
    if [[ $count -eq 0 ]]; then
        echo "The README's commands were not found. Has its layout changed?" >&2
        exit 1
    fi
}

copy_checkout
cd "$copy"
[[ -e $folder/python/ready ]] || build_python
cmp -s pyproject.toml "$folder/wheels/downloaded-for.toml" || download_wheels

if ! $tests_only; then
    powershell_commands 1 | run_commands
    bffref_commands | run_commands
fi
if ! $tests_only || ! cmp -s pyproject.toml .venv/installed-for.toml; then
    powershell_commands 2 | grep -v pytest | run_commands
    cp pyproject.toml .venv/installed-for.toml
fi
echo "> pytest $*"
on_windows .venv/Scripts/pytest.exe "$@"
