vtk_module_add_module(SquallFilters
  FORCE_STATIC
  CLASSES
    vtkSquallCells
    vtkSquallCrossSection
    vtkSquallGeoreference
    vtkSquallMap
    vtkSquallMesocyclones
    vtkSquallProduct
    vtkSquallTrueCoordinates)
vtk_module_link(SquallFilters PRIVATE squall_library squall_private)
