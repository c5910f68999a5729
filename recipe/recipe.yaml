# rattler-build build --recipe recipe -c conda-forge
# variants.yaml chooses the ParaView. "none" gives the command and the library alone.
context:
  version: 2.0.0

package:
  name: squall
  version: ${{ version }}

source:
  path: ..

build:
  string: paraview_${{ paraview | replace(".", "") }}_h${{ hash }}_0
  skip: not linux
  script:
    - >-
      cmake -G Ninja -B made $CMAKE_ARGS -DCMAKE_INSTALL_PREFIX="$PREFIX" -DCMAKE_PREFIX_PATH="$PREFIX"
      -DSQUALL_PLUGIN=${{ "OFF" if paraview == "none" else "ON" }} -DSQUALL_CUDA=OFF -DSQUALL_MPI=OFF
      -DSQUALL_MAP="$BUILD_PREFIX/share/magics"
    - cmake --build made --target install

requirements:
  build:
    - ${{ compiler("c") }}
    - ${{ compiler("cxx") }}
    - ${{ stdlib("c") }}
    - cmake <4
    - ninja
    - pkg-config
    - magics # Only its shapefiles are used.
  host:
    - bzip2
    - cairo
    - expat
    - hdf5
    - jansson
    - libarchive
    - libcurl
    - libdeflate
    - libiconv
    - libnetcdf
    - libpng
    - libtiff >=4.5
    - ocl-icd
    - opencl-headers
    - shapelib
    - sqlite
    - zlib
    - zstd
    - if: paraview != "none"
      then:
        - paraview ${{ paraview }}.*
        - eigen
        - libboost-headers
        - libgl-devel
        - libopengl-devel
        - tbb-devel
  run:
    - fonts-conda-forge
    - if: paraview != "none"
      then:
        - ${{ pin_compatible("paraview", upper_bound="x.x") }}
        - numpy <2.4
  ignore_run_exports:
    from_package: [magics]

tests:
  - script:
      - squall simulate -o scan --vcp 21 --cuts 8 --range 80
      - squall plot scan -o plot.png
      - if: paraview != "none"
        then: >-
          __EGL_VENDOR_LIBRARY_DIRS="$PREFIX/share/glvnd/egl_vendor.d"
          pvpython --dr "$PREFIX/share/doc/squall/docs/examples/animation.py" scan paraview.png
    requirements:
      run:
        - if: paraview != "none"
          then: mesalib
  - package_contents:
      files: [share/squall/map/10m/ne_10m_land.shp]

about:
  summary: Weather radar in 3D, as a ParaView plugin, a command and a C library
  license: BSD-3-Clause
  license_file: LICENSE
