// storm RADAR_FILE PICTURE.png: draws the storms in the Lit look.
#include <vtkNEXRADReader.h>
#include <vtkPNGWriter.h>
#include <vtkRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkSquallFigure.h>
#include <vtkWindowToImageFilter.h>

int main(int argc, char **argv) {
  vtkNew<vtkNEXRADReader> reader;
  vtkNew<vtkRenderer> renderer;
  vtkNew<vtkRenderWindow> window;
  vtkNew<vtkSquallFigure> figure;
  reader->AddFileName(argv[1]);
  window->AddRenderer(renderer);
  window->SetSize(1280, 720);
  if (argc != 3 || !figure->Compose(reader, renderer)) {
    return 1;
  }
  vtkNew<vtkWindowToImageFilter> picture;
  vtkNew<vtkPNGWriter> writer;
  picture->SetInput(window);
  picture->ReadFrontBufferOff();
  writer->SetInputConnection(picture->GetOutputPort());
  writer->SetFileName(argv[2]);
  writer->Write();
}
