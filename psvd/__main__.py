from psvd.cli import main

raise SystemExit(main())
