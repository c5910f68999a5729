// The mappers in a plain vtkRenderer. A uniform cube has an opacity that is known in closed form.
#include "squall/simulate.h"
#include "vtkNEXRADReader.h"
#include "vtkSquallHybridMapper.h"
#include "vtkSquallMap.h"
#include "vtkSquallSplatMapper.h"

#include <vtkCamera.h>
#include <vtkColorTransferFunction.h>
#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkUnsignedCharArray.h>
#include <vtkVolume.h>
#include <vtkVolumeProperty.h>

#include <cmath>
#include <fstream>
#include <sstream>

#include <csetjmp>
#include <cstdarg>
extern "C"
{
#include <cmocka.h>
}

namespace
{
constexpr int Side = 41, Pixels = 64;
constexpr double Opacity = 0.03;

// A white volume on black, seen from straight above.
struct Stage
{
  vtkNew<vtkRenderWindow> Window;
  vtkNew<vtkRenderer> Renderer;
  vtkNew<vtkVolume> Volume;

  explicit Stage(vtkSquallMapper* mapper)
  {
    vtkNew<vtkColorTransferFunction> color;
    vtkNew<vtkPiecewiseFunction> opacity;
    for (double value : { 0, 80 })
    {
      color->AddRGBPoint(value, 1, 1, 1);
      opacity->AddPoint(value, Opacity);
    }
    this->Volume->GetProperty()->SetColor(color);
    this->Volume->GetProperty()->SetScalarOpacity(opacity);
    this->Volume->SetMapper(mapper);
    this->Renderer->AddVolume(this->Volume);
    this->Renderer->GetActiveCamera()->ParallelProjectionOn();
    this->Renderer->ResetCamera();
    this->Window->SetSize(Pixels, Pixels);
    this->Window->AddRenderer(this->Renderer);
  }

  // Returns the brightness of the middle pixel, from 0 to 1.
  double Render()
  {
    this->Window->Render();
    vtkNew<vtkUnsignedCharArray> rgb;
    this->Window->GetPixelData(Pixels / 2, Pixels / 2, Pixels / 2, Pixels / 2, 1, rgb);
    return rgb->GetValue(0) / 255.0;
  }
};

void GiveCube(vtkSquallMapper* mapper)
{
  vtkNew<vtkImageData> image;
  image->SetDimensions(Side, Side, Side);
  image->AllocateScalars(VTK_FLOAT, 1);
  image->GetPointData()->GetScalars()->Fill(40);
  mapper->SetInputDataObject(image);
}

double OpacityThrough(double length)
{
  return 1 - std::pow(1 - Opacity, length);
}

void TheRayCastersGiveTheOpacityOfACube(void**)
{
  vtkNew<vtkSquallVolumeMapper> plain;
  vtkNew<vtkSquallHybridMapper> hybrid;
  for (vtkSquallVolumeMapper* mapper :
    std::initializer_list<vtkSquallVolumeMapper*>{ plain, hybrid })
  {
    GiveCube(mapper);
    assert_float_equal(Stage(mapper).Render(), OpacityThrough(Side - 1), 0.01);
  }
}

// Each point stands for a whole cell, so the cube is one cell deeper than the ray caster's.
void TheSplatterGivesTheOpacityOfACube(void**)
{
  vtkNew<vtkSquallSplatMapper> mapper;
  GiveCube(mapper);
  mapper->SetUnitDistance(1);
  assert_float_equal(Stage(mapper).Render(), OpacityThrough(Side), 0.03);
}

void VTKsOwnClippingPlanesAndCroppingShortenTheRays(void**)
{
  vtkNew<vtkSquallVolumeMapper> mapper;
  GiveCube(mapper);
  Stage stage(mapper);
  vtkNew<vtkPlane> plane;
  plane->SetOrigin(0, 0, 10);
  mapper->AddClippingPlane(plane);
  assert_float_equal(stage.Render(), OpacityThrough(30), 0.01);
  mapper->SetCroppingRegionPlanes(0, 40, 0, 40, 0, 25);
  mapper->CroppingOn();
  assert_float_equal(stage.Render(), OpacityThrough(15), 0.01);
  std::ostringstream printed;
  mapper->Print(printed);
  assert_non_null(strstr(printed.str().c_str(), "CroppingRegionPlanes: 0 40 0 40 0 25\n"));
}

// The cell is 30 km east of the radar, so it is in the middle only if the mapper's bounds frame it.
void ARadarFileIsReadFramedAndDrawn(void**)
{
  const double cell[] = { 30, 0 };
  const squall_weather weather{ "KTLX", 0, { 0, 0 }, 1, cell, false };
  const squall_scan_plan plan{ "KTLX", 0, 21, false, 0, 60, SQUALL_PLAIN };
  squall_job job{};
  assert_int_equal(squall_simulate(&weather, &plan, "for_mappers", &job), SQUALL_OK);
  vtkNew<vtkNEXRADReader> reader;
  reader->AddFileName("for_mappers");
  reader->SetGridSpacing(8);
  vtkNew<vtkSquallVolumeMapper> caster;
  vtkNew<vtkSquallSplatMapper> splatter;
  for (vtkSquallMapper* mapper : std::initializer_list<vtkSquallMapper*>{ caster, splatter })
  {
    mapper->SetInputConnection(reader->GetOutputPort());
    assert_float_equal(mapper->GetCenter()[0], cell[0], 10);
    assert_true(Stage(mapper).Render() > 0.1);
  }
  vtkNew<vtkSquallMap> map;
  map->SetInputConnection(reader->GetOutputPort());
  map->Update();
  assert_true(map->GetOutput()->GetNumberOfLines() > 0);
}

void NoLibraryOfParaViewsOwnIsLoaded(void**)
{
  std::ostringstream maps;
  maps << std::ifstream("/proc/self/maps").rdbuf();
  assert_non_null(strstr(maps.str().c_str(), "libvtkRenderingCore"));
  assert_null(strstr(maps.str().c_str(), "libvtkRemoting"));
  assert_null(strstr(maps.str().c_str(), "libvtkPV"));
}
}

int main()
{
  const CMUnitTest tests[] = { cmocka_unit_test(TheRayCastersGiveTheOpacityOfACube),
    cmocka_unit_test(TheSplatterGivesTheOpacityOfACube),
    cmocka_unit_test(VTKsOwnClippingPlanesAndCroppingShortenTheRays),
    cmocka_unit_test(ARadarFileIsReadFramedAndDrawn),
    cmocka_unit_test(NoLibraryOfParaViewsOwnIsLoaded) };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
