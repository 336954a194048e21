from hotfluid.cli.main import main

raise SystemExit(main())
