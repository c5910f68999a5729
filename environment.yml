# All that Squall builds and runs with, from conda-forge. ./run makes this under build/conda where it
# cannot use apt.
name: squall
channels:
  - conda-forge
  - nodefaults
dependencies:
  - paraview >=5.11,<6.1
  - numpy <2.4 # VTK's Python modules call what 2.4 removed.
  - gcc_linux-64 14.*
  - gxx_linux-64 14.*
  - cmake <4 # ParaView 5.11's package asks for policies that 4 removed.
  - ninja
  - pkg-config
  - bzip2
  - cairo
  - expat
  - fonts-conda-forge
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
  # ParaView's CMake package looks for these, but paraview does not depend on them.
  - eigen
  - libboost-headers
  - libgl-devel
  - libopengl-devel
  - tbb-devel
  # With this, ParaView draws where there is no display.
  - mesalib
  # Only the tests need these. They call the compiler and its tools by their plain names.
  - cmocka
  - binutils
  - gcc 14.*
