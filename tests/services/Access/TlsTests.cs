using System.Net;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Hhc.Cli.Serve;
using Hhc.Contracts.Estimation;
using Hhc.Formats.Json;
using Hhc.Infra.Hosting;
using Hhc.Infra.Messaging;
using Hhc.Services.Assigner.Estimation;
using Microsoft.Extensions.Configuration;

namespace Hhc.Services.Tests.Access;

public sealed class TlsTests : IDisposable
{
    private readonly Authority ours = new();
    private readonly Authority theirs = new();

    [Fact]
    public async Task District_is_planned_over_https_grpcs_and_amqps_and_only_with_the_right_authority()
    {
        (string certificate, string key) = ours.Issue();
        int port = Child.FreePort();
        using var broker = new Broker();
        broker.Configuration.AddRange(
        [
            $"listeners.ssl.1 = 127.0.0.1:{port}", $"ssl_options.cacertfile = {ours.ChainFile}",
            $"ssl_options.certfile = {certificate}", $"ssl_options.keyfile = {key}",
        ]);
        await broker.StartAsync();
        string bus = $"--HHC_BUS=amqps://hhc:{Broker.Password}@127.0.0.1:{port}";
        await using Embedded host = await ServeAsync((certificate, key), bus);
        using HttpClient client = Trusting(ours, host);
        using var problem = new ByteArrayContent(ProblemJson.ToBytes(Street.TwoEnds()));

        (await client.PutAsync("/v1/districts/north", problem)).EnsureSuccessStatusCode();

        // Only a plan that the estimator answered for is no fallback.
        await Eventually.SeenAsync(
            () => client.GetStringAsync("/v1/districts/north/plan?wait=90"),
                plan => plan.Contains("\"fallback\":false"));
        using HttpClient doubter = Trusting(theirs, host);
        Assert.Equal(
            HttpRequestError.SecureConnectionError,
            (await Assert.ThrowsAsync<HttpRequestException>(() => doubter.GetAsync("/health"))).HttpRequestError);
        await ConnectAsync(bus, $"--HHC_TLS_CA={ours.RootFile}");
        await Assert.ThrowsAsync<BusException>(() => ConnectAsync(bus, $"--HHC_TLS_CA={theirs.RootFile}"));
        await Assert.ThrowsAsync<BusException>(() => ConnectAsync(bus));
        await Assert.ThrowsAsync<BusException>(() =>
            ConnectAsync(bus.Replace("127.0.0.1", "localhost"), $"--HHC_TLS_CA={ours.RootFile}"));

        static Task ConnectAsync(params string[] settings) =>
            ErrorQueues.VisitAsync(SettingsOf(settings), [], _ => default, default);
    }

    [Theory]
    [InlineData("right")]
    [InlineData("of another authority")]
    [InlineData("for another address")]
    [InlineData("expired")]
    public async Task Assigner_calls_the_estimator_only_if_its_certificate_is_right(string certificate)
    {
        await using Embedded host = await ServeAsync(certificate switch
        {
            "of another authority" => theirs.Issue(),
            "for another address" => ours.Issue("127.0.0.2"),
            "expired" => ours.Issue(daysLeft: -1),
            _ => ours.Issue(),
        });
        EstimatorClient estimator = host.Get<EstimatorClient>();

        if (certificate == "right")
        {
            await Eventually.TrueAsync(() => estimator.ConnectAsync(default), () => "a connection");
        }
        else
        {
            Assert.Null(await estimator.ModelAsync(new ModelRequest(), default));

            // The same judge as the assigner's, without the timeout that could also have ended that call.
            EstimatorAddress address = host.Get<EstimatorAddress>();
            using var caller = new HttpClient(new SocketsHttpHandler
            {
                UseProxy = false,
                SslOptions = { RemoteCertificateValidationCallback = address.Tls.Accepts },
            });
            Assert.IsType<AuthenticationException>(
                (await Assert.ThrowsAsync<HttpRequestException>(() => caller.SendAsync(
                    new(HttpMethod.Post, address.Url) { Version = HttpVersion.Version20 }))).InnerException);
        }
    }

    [Theory]
    [InlineData("--urls", "--urls=https://127.0.0.1:0")]
    [InlineData("HHC_TLS_CERT", "--HHC_TLS_CERT=missing.pem")]
    [InlineData("HHC_TLS_KEY", "--HHC_TLS_CERT={certificate}", "--HHC_TLS_KEY={other key}")]
    [InlineData("HHC_TLS_CA", "--HHC_TLS_CA={other key}")]
    public void Certificate_that_cannot_be_used_is_named(string named, params string[] settings)
    {
        string[] filled =
        [
            .. settings.Select(one =>
                one.Replace("{certificate}", ours.Issue().Certificate).Replace("{other key}", ours.Issue().Key)),
        ];

        Assert.StartsWith(named, Assert.Throws<SettingException>(() => ServiceHost.Build(Server.All, filled)).Message);
    }

    public void Dispose()
    {
        ours.Dispose();
        theirs.Dispose();
    }

    private static Settings SettingsOf(string[] settings) =>
        new(new ConfigurationBuilder().AddCommandLine(settings).Build());

    private static HttpClient Trusting(Authority authority, Embedded host)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { authority.Root },
            RevocationMode = X509RevocationMode.NoCheck,
        };
        var handler = new SocketsHttpHandler { UseProxy = false, SslOptions = { CertificateChainPolicy = policy } };
        return new HttpClient(handler)
        {
            BaseAddress = new Uri(host.Address),
            DefaultRequestHeaders = { { "Authorization", $"Bearer {Embedded.Key}" } },
        };
    }

    private Task<Embedded> ServeAsync((string Certificate, string Key) own, params string[] more) =>
        Embedded.StartAsync(
        [
            "--urls=https://127.0.0.1:0", "--HHC_ESTIMATOR_URL=https://127.0.0.1:0", $"--HHC_TLS_CA={ours.RootFile}",
            $"--HHC_TLS_CERT={own.Certificate}", $"--HHC_TLS_KEY={own.Key}", .. more,
        ]);
}
