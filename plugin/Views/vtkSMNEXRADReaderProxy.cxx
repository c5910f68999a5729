#include "vtkSMNEXRADReaderProxy.h"

#include "vtkSquallColorKeeper.h"

#include <vtkClientServerStream.h>
#include <vtkObjectFactory.h>
#include <vtkPVSession.h>
#include <vtkSMPropertyHelper.h>

#include <cmath>

vtkStandardNewMacro(vtkSMNEXRADReaderProxy);

vtkSMNEXRADReaderProxy::vtkSMNEXRADReaderProxy() = default;
vtkSMNEXRADReaderProxy::~vtkSMNEXRADReaderProxy() = default;

void vtkSMNEXRADReaderProxy::CreateVTKObjects()
{
  this->Superclass::CreateVTKObjects();
  if (!this->Colors && this->GetSessionProxyManager())
  {
    this->Colors = vtkSquallColorKeeper::Of(this->GetSessionProxyManager());
  }
}

void vtkSMNEXRADReaderProxy::MarkModified(vtkSMProxy* modified)
{
  if (this->ObjectsCreated && vtkSMPropertyHelper(this, "Live").GetAsInt())
  {
    vtkClientServerStream stream;
    stream << vtkClientServerStream::Invoke << VTKOBJECT(this) << "GetNeedsUpdate"
           << vtkClientServerStream::End;
    this->ExecuteStream(stream);
  }
  this->Superclass::MarkModified(modified);
}

vtkSMNEXRADReaderProxy* vtkSMNEXRADReaderProxy::FindUpstream(vtkSMProxy* proxy)
{
  while (proxy && !SafeDownCast(proxy))
  {
    proxy =
      proxy->GetProperty("Input") ? vtkSMPropertyHelper(proxy, "Input").GetAsProxy() : nullptr;
  }
  return SafeDownCast(proxy);
}

vtkSMNEXRADReaderProxy::Summary vtkSMNEXRADReaderProxy::Summarize()
{
  vtkClientServerStream stream;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(this) << "GetSummary"
         << vtkClientServerStream::End;
  this->ExecuteStream(stream, false, vtkPVSession::DATA_SERVER_ROOT);
  double n[11] = { NAN };
  this->GetLastResult(vtkPVSession::DATA_SERVER_ROOT).GetArgument(0, 0, n, 11);
  return { n[0], { n[1], n[2], n[3], n[4], n[5], n[6] }, n[7], n[8], n[9], n[10] != 0 };
}

void vtkSMNEXRADReaderProxy::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
