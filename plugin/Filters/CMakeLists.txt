vtk_module_add_module(SquallFilters
  ${module_kind}
  CLASSES
    vtkSquallCells
    vtkSquallCrossSection
    vtkSquallGeoreference
    vtkSquallMap
    vtkSquallMesocyclones
    vtkSquallProduct
    vtkSquallTrueCoordinates
    vtkSquallWindProfile
    vtkSquallWinds)
vtk_module_link(SquallFilters PRIVATE squall_for_modules)
