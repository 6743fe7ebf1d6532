#!/bin/sh
# Records the shipped traces with Valgrind's lackey: sh record.sh linker|compiler
#
# A whole log has tens of millions of lines, so it is thinned. A line is kept if its page is not
# among the last WINDOW pages to enter the trace, or if it is the first write to the page since
# then. Kept lines point to the first byte of their 4 KB page. What goes is the hits in a very
# small memory. The log takes a gigabyte or two in TMPDIR for a while.
set -eu
name=${1:?name a trace: linker or compiler}
WINDOW=${WINDOW:-128}
out=$(cd "$(dirname "$0")" && pwd)/$name.lackey.gz
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

cat >sum.c <<'C'
int printf(const char *, ...);
int main(int count, char **words) {
  int sum = 0;
  for (int i = 1; i < count; i++) sum += words[i][0];
  return printf("%d\n", sum) < 0;
}
C
gcc -g -c sum.c
part() { gcc -print-file-name="$1"; }

case $name in
linker) set -- ld -o linked "$(part crt1.o)" "$(part crti.o)" sum.o -lc "$(part crtn.o)" ;;
compiler) set -- "$(gcc -print-prog-name=cc1)" -quiet -O1 sum.c -o sum.s ;;
*) echo "no such trace: $name" >&2 && exit 2 ;;
esac

env -i PATH=/usr/bin:/bin valgrind --tool=lackey --trace-mem=yes --log-file=log "$@"

awk -v window="$WINDOW" '
  /^(I | [LSM]) / {
    page = substr($0, 4, index($0, ",") - 7)
    write = /^ [SM]/
    if (page in written) {
      if (!write || written[page]) next
    } else {
      slot = entered++ % window
      if (slot in ring) delete written[ring[slot]]
      ring[slot] = page
    }
    written[page] = write
    print substr($0, 1, 3) page "000,1"
  }' log | gzip -9n >"$out"
