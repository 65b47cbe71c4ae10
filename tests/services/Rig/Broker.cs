using System.Globalization;

namespace Hhc.Services.Tests.Rig;

/// <summary>A private RabbitMQ on loopback, with its own folder, ports and port mapper.</summary>
internal sealed class Broker : IDisposable
{
    public const string Password = "broker-password";

    private static readonly string Server =
        Environment.GetEnvironmentVariable("HHC_TEST_RABBITMQ") ?? "/usr/lib/rabbitmq/bin/rabbitmq-server";

    private readonly Folder home = new();
    private readonly string mapperPort = Child.FreePort().ToString(CultureInfo.InvariantCulture);
    private readonly Child mapper;
    private Child? server;

    // Started here, since the one that RabbitMQ would start outlives it.
    public Broker() => mapper = new Child("epmd", ["-address", "127.0.0.1", "-port", mapperPort]);

    public int Port { get; } = Child.FreePort();

    public string Url => $"amqp://hhc:{Password}@127.0.0.1:{Port}";

    /// <summary>Further lines of its configuration file.</summary>
    public List<string> Configuration { get; } = [];

    /// <summary>RabbitMQ 4's default, whichever version is installed.</summary>
    public int LargestMessage { get; set; } = 16 << 20;

    public Child Process => server!;

    /// <summary>What the server and its tools need to find each other.</summary>
    private Dictionary<string, string> Node => new()
    {
        ["HOME"] = home.Path,
        ["RABBITMQ_NODENAME"] = $"hhc{Port}@localhost",
        ["RABBITMQ_CONF_ENV_FILE"] = home["none"],
        ["ERL_EPMD_PORT"] = mapperPort,
        ["ERL_EPMD_ADDRESS"] = "127.0.0.1",
        ["ERL_CRASH_DUMP"] = home["crash"],
    };

    /// <summary>Starts it, or starts it again on the data that it had.</summary>
    public async Task StartAsync()
    {
        await File.WriteAllTextAsync(home["plugins"], "[].");
        await File.WriteAllLinesAsync(home["rabbitmq.conf"],
        [
            $"listeners.tcp.1 = 127.0.0.1:{Port}",
            "default_user = hhc",
            $"default_pass = {Password}",
            "log.console = true",
            $"max_message_size = {LargestMessage}",
            .. Configuration,
        ]);
        server = new Child(Server, [], new Dictionary<string, string>(Node)
        {
            ["RABBITMQ_CONFIG_FILE"] = home["rabbitmq.conf"],
            ["RABBITMQ_MNESIA_BASE"] = home["data"],
            ["RABBITMQ_LOG_BASE"] = home["log"],
            ["RABBITMQ_ENABLED_PLUGINS_FILE"] = home["plugins"],
            ["RABBITMQ_PID_FILE"] = home["pid"],
            ["RABBITMQ_DIST_PORT"] = Child.FreePort().ToString(CultureInfo.InvariantCulture),
            ["RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS"] = "-kernel inet_dist_use_interface {127,0,0,1}",
            // Makes the script become the server, so that its id is the one to signal.
            ["RABBITMQ_ALLOW_INPUT"] = "true",
        });
        await server.SaidAsync("Server startup complete");
    }

    /// <summary>Runs <c>rabbitmqctl</c> on this broker, and gives what it printed.</summary>
    public async Task<string> ControlAsync(params string[] arguments)
    {
        string program = Path.Combine(Path.GetDirectoryName(Server)!, "rabbitmqctl");
        using var control = new Child(program, ["--silent", .. arguments], Node);
        return await control.ExitAsync() == 0 ? control.Printed : throw new InvalidOperationException(control.Printed);
    }

    public void Kill()
    {
        server?.Dispose();
        server = null;
    }

    public void Dispose()
    {
        Kill();
        mapper.Dispose();
        home.Dispose();
    }
}
