#!/usr/bin/env bash
# A script that was written against release 1.0, and uses each subcommand and option of $SQUALL.
# Never edit it. It works in the current folder, which must be empty. $1 is the URL of an S3 server
# on loopback whose bucket holds KTLX's volume of 2013-05-20 20:16:43 and no other.
set -euo pipefail
trap 'echo "line $LINENO failed" >&2' ERR

# says PATTERN ARGUMENT...: the command succeeds, and a line of its output matches.
says() {
  "$SQUALL" "${@:2}" >out.txt
  grep -Eq -- "$1" out.txt || { cat out.txt >&2; echo "squall ${*:2}: no line is $1" >&2; exit 1; }
}

# exits STATUS ARGUMENT...
exits() {
  local status=0
  "$SQUALL" "${@:2}" >out.txt 2>err.txt || status=$?
  ((status == $1)) || { cat err.txt >&2; echo "squall ${*:2}: status $status" >&2; exit 1; }
}

draws() {
  rm -f picture.png
  exits 0 render -o picture.png --size 96x64 "$@"
  head -c 4 picture.png | grep -q PNG
}

says '^squall [0-9]+\.[0-9]+\.[0-9]+$' --version
says 'squall merge' --help
says '^Usage: squall build' build --help
exits 2 paint
exits 2 build
exits 1 info nothing

small=(--vcp 21 --cuts 6 --range 40 --cell '12,20')
exits 0 simulate -o scan "${small[@]}" --threads 2
exits 0 simulate --output series "${small[@]}" --volumes 2 --motion 5,0 --format plain --delay 0
exits 0 simulate -o old --site KINX --centre KTLX --time 2001-02-25T03:00Z --layer --sails \
  --cuts 2 --range 10 --format legacy

says '^KTLX  2024-05-06T22:00:00.000Z  VCP 21  6 sweeps  at 35.3334, -97.2778, 3[89][09] m  \(simulated\)$' info scan
says '^  2   0.50  22:00:31      720  Doppler                55.0  REF VEL SW$' info scan --site KLOT
for key in site latitude longitude height_m time vcp simulated sweeps cut elevation radials kind \
  nyquist_m_s moments first_gate_m gate_spacing_m gates valid mean max; do
  says "\"$key\": " info --json old
done

gridding=(--backend cpu --storm-motion '10,5' --merge maximum --max-error 0.5 --max-age 20
  --remove-clutter --site KTLX --threads 2)
says '^a.squall: 2 added, 0 replaced, 0 up to date$' build series -o a.squall --backend auto
says '^a.squall: 0 added, 0 replaced, 2 up to date$' build series -o a.squall --no-mpi
says '^Gridded on the CPU$' build series -o b.squall --field SRV --interval 5 "${gridding[@]}"
says '^c.squall: 1 added' build scan --output c.squall --time 2024-05-06T22:01Z
for goal in --hybrid --hybrid-error=3 --hybrid-points=500 --hybrid-size=0.2; do
  rm -f h.squall
  says '^h.squall: a hybrid of [0-9.]+ MB, [0-9]+ points, largest error [0-9.]+$' \
    build scan -o h.squall "$goal" --hybrid-filter bounded --hybrid-reduction 2
done
says '^both.squall: 4 copied, 0 combined, 0 up to date$' \
  merge a.squall b.squall -o both.squall --threads 2
says '^live.squall: 2 added, 0 replaced, 0 removed in [0-9.]+ s; newest 2024-05-06T22:05:00.000Z$' \
  watch series -o live.squall --once --field REF --interval 5 --keep 60 --poll 1 "${gridding[@]}"
says '^Squall store, format version 1, centred on 35.3334, -97.2778$' info a.squall
says '^2024-05-06T22:00:00.000Z  Reflectivity +1 +-?[0-9.]+ +55.00 +0 +[0-9.]+  \(simulated\)$' info a.squall
for key in format_version sites steps fields unit min max max_error radars bricks bytes; do
  says "\"$key\": " info --json both.squall
done

printf 'NRRD0004\ntype: uchar\ndimension: 3\nsizes: 2 2 2\nencoding: raw\n\nABCDEFGH' >cube.nrrd
says '^cube.squall: [0-9.]+ MB, 0 points, largest error 0$' build cube.nrrd -o cube.squall
says '^1970-01-01T00:00:00.000Z  Values  2 x 2 x 2  from 65 to 72  max error 0 ' info cube.squall
says '"volumes": ' info --json cube.squall

printf 'latitude,longitude,height_m\n35.5136,-97.1455,1000\n35.1,-97.3,1200\n38,-97,1000\n' >in.csv
says '^latitude,longitude,height_m,value$' sample scan <in.csv
says '^35.5136,-97.1455,1000,5[45]\.[0-9]{2}$' sample a.squall --time 2024-05-06T22:00Z <in.csv
says '^35.1,-97.3,1200,clear$' sample scan "${gridding[@]}" <in.csv
says '^38,-97,1000,unknown$' sample scan --field Velocity <in.csv

says '^No mesocyclones\.$' features scan --time 2024-05-06T22:01Z --max-age 20 --site KTLX
says '"mesocyclones": \[\]' features scan --json --remove-clutter --threads 2

draws scan --field VEL --opacity-field REF --palette color-blind --background white --shade \
  --specular 0.5 --quality 0.5 --exaggeration 2 --memory 64 "${gridding[@]}"
draws a.squall --time 2024-05-06T22:03Z --mode mip --tilt 90 --parallel --background none
draws c.squall --mode volume --isosurface 30 --isosurface 45 --globe --camera 0,-60,30 \
  --look-at 12,20,4 --clip-box 0,30,0,40,0,40 --clip-plane 12,20,0,0,-1,0
draws scan --mode splats --metric both --pixels 3 --error 2 --focus 50,80 --lens 12,20,4,5 \
  --focus-error 1 --splats 50000
draws c.squall --mode hybrid --hybrid-points 900 --hybrid-filter cubic --hybrid-reduction 4 \
  --detail 0.5 --parts both --shape gaussian
draws cube.nrrd

transfer=(--endpoint "$1" --transfers 2 --timeout 10 --retries 1 --poll 5 --threads 2)
says '^moore: 1 fetched, 0 already there$' \
  fetch --site KTLX --time 2013-05-20T20:16Z -o moore "${transfer[@]}"
says '^moore: 0 fetched, 1 already there$' fetch --near 35.33,-97.28 --radius 10 \
  --from 2013-05-20T19:00Z --to 2013-05-20T21:00Z --output moore "${transfer[@]}"
exits 1 fetch --site KTLX --latest "${transfer[@]}"
exits 2 fetch --site all --follow --time 2013-05-20 "${transfer[@]}"
