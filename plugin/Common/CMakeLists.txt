vtk_module_add_module(SquallCommon
  ${module_kind}
  NOWRAP_CLASSES
    vtkSquallScene
    vtkSquallTree
    vtkSquallUtilities)
vtk_module_link(SquallCommon PRIVATE squall_for_modules)
