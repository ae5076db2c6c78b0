from django.contrib.auth.views import LogoutView
from django.urls import path

from projects.api.accounts import AccountViewSet, TokenViewSet
from projects.forms.accounts import ProfileForm, RemoveAuthenticatorForm
from projects.views import accounts, sign_in
from projects.web.site import SiteFormPage

site_pages = [
    path("sign-in/", sign_in.SignIn.as_view(), name="sign-in"),
    path("sign-in/code/", sign_in.EnterCode.as_view(), name="sign-in-code"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password-reset/", sign_in.RequestReset.as_view(), name="password-reset"),
    path(
        "password-reset/<uidb64>/<token>/",
        sign_in.ChooseNewPassword.as_view(),
        name="password-reset-confirm",
    ),
    path("account/", accounts.Account.as_view(), name="account"),
    path("account/profile/", SiteFormPage.as_view(form_class=ProfileForm), name="profile"),
    path("account/address/", accounts.SendProof.as_view(), name="address-send-proof"),
    path("account/address/<str:secret>/", accounts.ProveAddress.as_view(), name="address-prove"),
    path("account/password/", accounts.ChangePassword.as_view(), name="password-change"),
    path("account/authenticator/", accounts.EnrolAuthenticator.as_view(), name="authenticator-add"),
    path(
        "account/authenticator/remove/",
        SiteFormPage.as_view(form_class=RemoveAuthenticatorForm),
        name="authenticator-remove",
    ),
    path("account/tokens/", accounts.Tokens.as_view(), name="tokens"),
    path("account/tokens/add/", accounts.NewToken.as_view(), name="token-add"),
    path("account/tokens/<int:pk>/revoke/", accounts.RevokeToken.as_view(), name="token-revoke"),
]
site_api = [("account", AccountViewSet), ("tokens", TokenViewSet)]
