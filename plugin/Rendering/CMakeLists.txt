vtk_module_add_module(SquallRendering
  FORCE_STATIC
  CLASSES
    vtkSquallChartMapper
    vtkSquallFigureProp
    vtkSquallHybridMapper
    vtkSquallMapper
    vtkSquallPlanMapper
    vtkSquallReadout
    vtkSquallSplatMapper
    vtkSquallVolumeMapper
  PRIVATE_CLASSES
    vtkSquallDrawing
    vtkSquallImageOverlay
    vtkSquallShown
    vtkSquallTransfer
    vtkSquallTranslucentLayer)
vtk_module_link(SquallRendering PRIVATE squall_figure squall_library squall_private)
