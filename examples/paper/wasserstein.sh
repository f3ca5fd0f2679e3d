#!/bin/sh
# The Wasserstein distance W2 between the energy distributions of rbe2d and ewald, against the batch size P, in case III(c).
#
#     sh wasserstein.sh                       (further options go to every run)
#     rbe2d plot wasserstein.txt --log-x --log-y -o wasserstein.svg
#
# The energy is the batch's own estimate, whose noise widens the distribution. With RECORD=exact it is the full sum's instead,
# and what remains is the bias of the dynamics and the sampling error.
# BATCHES and STEPS change the sizes and the length. Set RBE2D if the program is not on the PATH.
set -eu
script=$(cd "$(dirname "$0")" && pwd)/case3.in

# Runs the case in a folder of its own, and leaves its energies there in rising order.
sample() (
    mkdir -p "$1"
    cd "$1"
    shift
    "${RBE2D:-rbe2d}" -in "$script" -screen none -var panel c -var steps "${STEPS:-20000}" -var record "${RECORD:-sampled}" "$@"
    awk '!/^#/ { print $2 }' energy.txt | LC_ALL=C sort -g >sorted.txt
)

sample ewald -var solver ewald "$@"
echo "# P W2" >wasserstein.txt
for batch in ${BATCHES:-25 50 100 200 400}; do
    sample "batch$batch" -var sampler independent -var batch "$batch" "$@"

    # In one dimension, the best way to move one sample onto another of the same size pairs their values by rank.
    paste ewald/sorted.txt "batch$batch/sorted.txt" |
        LC_ALL=C awk -v batch="$batch" '{ sum += ($1 - $2)^2 } END { print batch, sqrt(sum / NR) }' >>wasserstein.txt
done
cat wasserstein.txt
