vtk_module_add_module(SquallViews
  FORCE_STATIC
  CLASSES
    vtkSMNEXRADReaderProxy
    vtkSMSquallCutawayProxy
    vtkSMSquallRepresentationProxy
    vtkSquallHybridRepresentation
    vtkSquallMapRepresentation
    vtkSquallPresets
    vtkSquallRepresentation
    vtkSquallSplatsRepresentation
    vtkSquallVolumeRepresentation
  PRIVATE_CLASSES
    vtkSquallVolume)
vtk_module_link(SquallViews PRIVATE squall_library squall_private)
