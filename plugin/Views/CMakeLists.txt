vtk_module_add_module(SquallViews
  FORCE_STATIC
  CLASSES
    ../IO/vtkNEXRADReader
    vtkSMNEXRADReaderProxy
    vtkSMSquallRepresentationProxy
    ../Filters/vtkSquallGeoreference
    vtkSquallHybridRepresentation
    ../Filters/vtkSquallMap
    vtkSquallMapRepresentation
    ../Filters/vtkSquallMesocyclones
    vtkSquallPresets
    vtkSquallRepresentation
    vtkSquallSplatsRepresentation
    ../IO/vtkSquallStoreReader
    ../IO/vtkSquallStoreWriter
    vtkSquallVolumeRepresentation
  PRIVATE_CLASSES
    ../Rendering/vtkSquallImageOverlay
    ../Rendering/vtkSquallMapper
    ../IO/vtkSquallOutputs
    ../Common/vtkSquallScene
    ../Rendering/vtkSquallTransfer
    ../Common/vtkSquallTree
    vtkSquallVolume)
vtk_module_link(SquallViews PRIVATE squall_library)
vtk_module_include(SquallViews PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/../Common;${CMAKE_CURRENT_SOURCE_DIR}/../IO;${CMAKE_CURRENT_SOURCE_DIR}/../Filters;${CMAKE_CURRENT_SOURCE_DIR}/../Rendering>")
