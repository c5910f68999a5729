vtk_module_add_module(SquallRendering
  FORCE_STATIC
  CLASSES
    vtkSquallFigureProp
    vtkSquallHybridMapper
    vtkSquallMapper
    vtkSquallSplatMapper
    vtkSquallVolumeMapper
  PRIVATE_CLASSES
    vtkSquallImageOverlay
    vtkSquallShown
    vtkSquallTransfer
    vtkSquallTranslucentLayer)
vtk_module_link(SquallRendering PRIVATE squall_figure squall_library squall_private)
