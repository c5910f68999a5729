vtk_module_add_module(SquallViews
  FORCE_STATIC
  CLASSES
    vtkNEXRADReader
    vtkSMNEXRADReaderProxy
    vtkSMSquallRepresentationProxy
    vtkSquallPresets
    vtkSquallRepresentation
    vtkSquallSplatsRepresentation
    vtkSquallVolumeRepresentation
  PRIVATE_CLASSES
    vtkSquallImageOverlay
    vtkSquallMapper
    vtkSquallOutputs
    vtkSquallTree
    vtkSquallVolume)
vtk_module_link(SquallViews PRIVATE squall_library)
