vtk_module_add_module(SquallRendering
  FORCE_STATIC
  CLASSES
    vtkSquallHybridMapper
    vtkSquallMapper
    vtkSquallSplatMapper
    vtkSquallVolumeMapper
  PRIVATE_CLASSES
    vtkSquallImageOverlay
    vtkSquallTransfer)
vtk_module_link(SquallRendering PRIVATE squall_library squall_private)
