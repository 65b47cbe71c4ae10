using System.Net;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Hhc.Infra.Hosting;

/// <summary>
/// Where the estimator's gRPC listens and is called. Without a setting that is a fixed port on loopback,
/// or any free one where everything runs in one process.
/// </summary>
internal sealed class EstimatorAddress(Settings settings)
{
    private static readonly Uri Default = new("http://127.0.0.1:5081");

    private readonly Uri given =
        settings.EstimatorUrl ?? (settings.Bus is null ? new Uri("http://127.0.0.1:0") : Default);
    private readonly Lazy<EstimatorKey> key = new(() => new EstimatorKey(settings));
    private ListenOptions? listener;

    /// <summary>The address to call; with a free port, only once the host has started.</summary>
    public Uri Url => given.Port == 0 ? new UriBuilder(given) { Port = listener?.IPEndPoint?.Port ?? 0 }.Uri : given;

    /// <summary>What a call must show. Only the estimator and its caller ever ask for it.</summary>
    public EstimatorKey Key => key.Value;

    public Tls Tls => settings.Tls;

    /// <summary>Without TLS, gRPC needs a port that speaks HTTP/2 alone.</summary>
    public void Listen(KestrelServerOptions server)
    {
        if (IPAddress.TryParse(given.DnsSafeHost, out IPAddress? address))
        {
            server.Listen(address, given.Port, Configure);
        }
        else if (given.IsLoopback)
        {
            server.ListenLocalhost(given.Port, Configure);
        }
        else
        {
            server.ListenAnyIP(given.Port, Configure);
        }

        void Configure(ListenOptions options)
        {
            listener = options;
            options.Protocols = HttpProtocols.Http2;
            if (given.Scheme == Uri.UriSchemeHttps)
            {
                Tls.RequireCertificate("HHC_ESTIMATOR_URL");
                Microsoft.AspNetCore.Hosting.ListenOptionsHttpsExtensions.UseHttps(options);
            }
        }
    }
}
