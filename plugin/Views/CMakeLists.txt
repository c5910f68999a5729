vtk_module_add_module(SquallViews
  FORCE_STATIC
  CLASSES
    vtkNEXRADReader
    vtkSMNEXRADReaderProxy
    vtkSMSquallRepresentationProxy
    vtkSquallPresets
    vtkSquallVolumeMapper
    vtkSquallVolumeRepresentation
  PRIVATE_CLASSES
    vtkSquallImageOverlay
    vtkSquallOutputs
    vtkSquallTree
    vtkSquallVolume)
vtk_module_link(SquallViews PRIVATE squall_library)
