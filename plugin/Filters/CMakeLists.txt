vtk_module_add_module(SquallFilters
  FORCE_STATIC
  CLASSES
    vtkSquallGeoreference
    vtkSquallMap
    vtkSquallMesocyclones)
vtk_module_link(SquallFilters PRIVATE squall_library squall_private)
