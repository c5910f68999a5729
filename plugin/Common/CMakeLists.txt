vtk_module_add_module(SquallCommon
  FORCE_STATIC
  NOWRAP_CLASSES
    vtkSquallScene
    vtkSquallTree
    vtkSquallUtilities)
vtk_module_link(SquallCommon PRIVATE squall_library squall_private)
